"""What a stage's output depends on, as one hash: code, libraries, settings, the stages before."""

import hashlib
import json
import re
from collections.abc import Iterator
from fnmatch import fnmatchcase
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from flumeforce.campaign.settings.model import Settings
from flumeforce.stages import STAGES

_LIBRARIES = ("numpy", "scipy", "pandas", "lmfit", "matplotlib", "h5py", "raschii")
_PACKAGE = Path(__file__).parents[2]
_IMPORT = re.compile(rb"^\s*from (flumeforce[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def digest(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, default=str).encode()).hexdigest()[:32]


@cache
def library_versions() -> dict[str, str]:
    return {name: version(name) for name in _LIBRARIES}


def settings_by_stage(settings: Settings) -> dict[str, dict[str, Any]]:
    """The dotted settings, grouped under the first stage that reads each."""
    grouped: dict[str, dict[str, Any]] = {stage.name: {} for stage in STAGES}
    for key, value in _flattened(settings.model_dump(mode="json", exclude_none=True)):
        grouped[_first_reader(key)][key] = value
    return grouped


def _flattened(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


@cache
def _first_reader(key: str) -> str:
    """The stage that names `key` most exactly."""
    claims = [(p, stage.name) for stage in STAGES for p in stage.settings if fnmatchcase(key, p)]
    return max(claims, key=lambda claim: len(claim[0]))[1] if claims else STAGES[0].name


@cache
def code_digest(module: str) -> str:
    """A hash of `module`, of all in the package that it imports, and of their data files."""
    pending, files = [module, "flumeforce.stages.store"], set()
    while pending:
        path = _source_of(pending.pop())
        if path and path not in files:
            files.add(path)
            pending += _imports(path)
    packages = {path.parent for path in files}
    for package in packages | {path.parent / "templates" for path in files}:
        data = package.glob("*")
        files |= {path for path in data if path.is_file() and path.suffix != ".py"}
    return digest([(path.name, _file_digest(path)) for path in sorted(files)])


@cache
def _source_of(module: str) -> Path | None:
    base = _PACKAGE.joinpath(*module.split(".")[1:])
    candidates = (base / "__init__.py", base.with_name(f"{base.name}.py"))
    return next((path for path in candidates if base != _PACKAGE and path.is_file()), None)


@cache
def _imports(path: Path) -> list[str]:
    """The modules that `path` may import; a name after `import` can itself be one."""
    found = []
    for module, names in _IMPORT.findall(path.read_bytes()):
        found.append(module.decode())
        if (source := _source_of(found[-1])) is None or source.name == "__init__.py":
            found += [f"{module.decode()}.{name}" for name in re.findall(r"\w+", names.decode())]
    return found


@cache
def _file_digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()
