"""What the runner made, from what, and whether those files are still as it left them."""

import hashlib
import json
import os
import time
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from flumeforce.files import write_atomically
from flumeforce.store.results import Entry, Workspace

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


def _sha256(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except (OSError, ValueError):
        return f"unreadable {stamp(path)}"  # ingest says why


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

    def source_hashes(self, paths: Iterable[Path]) -> dict[Path, str]:
        now = {path: stamp(path) for path in paths}
        changed = [path for path in now if self._sources.get(str(path), [[]])[0] != now[path]]
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            for path, sha256 in zip(changed, pool.map(_sha256, changed), strict=True):
                self._sources[str(path)], self._changed = (now[path], sha256), True
        return {path: self._sources[str(path)][1] for path in now}

    def save(self) -> None:
        if self._changed:
            write_atomically(
                self._path, json.dumps({"entries": self._entries, "sources": self._sources})
            )
        self._saved, self._changed = time.monotonic(), False

    def _discard(self, entry: Entry | None, keep: Iterable[str] = ()) -> None:
        for file in set(entry["files"] if entry else ()) - set(keep):
            path = (self._workspace.out / file).resolve()
            own = (self._workspace.processed, self._workspace.reports)
            if any(path.is_relative_to(folder.resolve()) for folder in own):
                path.unlink(missing_ok=True)
