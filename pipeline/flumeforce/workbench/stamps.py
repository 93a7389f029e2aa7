"""Telling cheaply whether a record has changed since it was read."""

from pathlib import Path

Stamp = tuple[int, int] | None


def stamp_of(path: Path) -> Stamp:
    try:
        status = path.stat()
    except OSError:  # reading it will say why
        return None
    return status.st_mtime_ns, status.st_size
