"""What the runner made, from what, and whether those files are still as it left them."""

import hashlib
import json
import os
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from flumeforce.files import write_atomically
from flumeforce.stages.results import Entry, Workspace

_SAVE_EVERY = 2.0  # s; an interrupted campaign loses no more work than this


def stamp(path: Path | str) -> list[int] | None:
    """Changes with any write, even one that restores the file's date."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return [status.st_size, status.st_mtime_ns, status.st_ctime_ns]


def stamps(paths: Iterable[Path], workspace: Workspace) -> dict[str, list[int] | None]:
    return {path.relative_to(workspace.out).as_posix(): stamp(path) for path in paths}


class Ledger:
    """Only a cache: without it everything is made again."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._path = workspace, workspace.processed / ".ledger.json"
        try:
            stored = json.loads(self._path.read_bytes())
            self._entries: dict[str, Entry] = stored["entries"]
            self._sources: dict[str, Any] = stored["sources"]
        except (OSError, ValueError, KeyError, TypeError):
            self._entries, self._sources = {}, {}
        self._saved, self._changed = time.monotonic(), False

    def fresh(self, task: str, key: str) -> Entry | None:
        entry = self._entries.get(task)
        if entry is None or entry["key"] != key:
            return None
        intact = all(
            stamp(os.path.join(self._workspace.out, file)) == was
            for file, was in entry["files"].items()
        )
        return entry if intact else None

    def has_failed(self, task: str) -> bool:
        return "error" in self._entries.get(task, {})

    def record(self, task: str, entry: Entry) -> None:
        self._discard(self._entries.get(task), keep=entry["files"])
        self._entries[task], self._changed = entry, True
        if time.monotonic() - self._saved > _SAVE_EVERY:
            self.save()

    def keep_only(self, tasks: set[str]) -> None:
        """Forget every other task, and delete what it made."""
        for task in self._entries.keys() - tasks:
            self._discard(self._entries.pop(task))
            self._changed = True

    def source_hash(self, path: Path) -> str:
        was, sha256 = self._sources.get(str(path), ([], ""))
        if was != (before := stamp(path)):
            try:
                with path.open("rb") as file:
                    sha256 = hashlib.file_digest(file, "sha256").hexdigest()
            except (OSError, ValueError):
                sha256 = f"unreadable {before}"  # ingest says why
            self._sources[str(path)], self._changed = (before, sha256), True
        return sha256

    def save(self) -> None:
        if self._changed:
            write_atomically(
                self._path, json.dumps({"entries": self._entries, "sources": self._sources})
            )
        self._saved, self._changed = time.monotonic(), False

    def _discard(self, entry: Entry | None, keep: Iterable[str] = ()) -> None:
        own = (self._workspace.processed.resolve(), self._workspace.reports.resolve())
        for file in set(entry["files"] if entry else ()) - set(keep):
            path = (self._workspace.out / file).resolve()
            if any(path.is_relative_to(folder) for folder in own):
                path.unlink(missing_ok=True)
