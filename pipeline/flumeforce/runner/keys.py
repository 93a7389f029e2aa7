"""What a stage's output depends on, as one hash: code, libraries, settings, the stages before."""

import hashlib
import json
import re
from functools import cache
from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(rb"^\s*from (flumeforce[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_IMPORT_BY_NAME = re.compile(rb'import_module\(\s*f?"flumeforce\.([^"]+)"')


def digest(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, default=str).encode()).hexdigest()[:32]


@cache
def code_digest(module: str) -> str:
    """A hash of `module`, of all in the package that it imports, and of their data files."""
    pending, files = [module, "flumeforce.store.stage_file"], set()
    while pending:
        path = _source_of(pending.pop())
        if path and path not in files:
            files.add(path)
            pending += _imports(path)
    packages = {path.parent for path in files}
    for package in packages | {path.parent / "templates" for path in files}:
        data = package.glob("*")
        files |= {path for path in data if path.is_file() and path.suffix not in (".py", ".pyi")}
    return digest([(path.name, _file_digest(path)) for path in sorted(files)])


@cache
def _source_of(module: str) -> Path | None:
    base = _PACKAGE.joinpath(*module.split(".")[1:])
    candidates = (base / "__init__.py", base.with_name(f"{base.name}.py"))
    return next((path for path in candidates if base != _PACKAGE and path.is_file()), None)


@cache
def _imports(path: Path) -> list[str]:
    """The modules that `path` may import; a name after `import` can itself be one."""
    found, text = [], path.read_bytes()
    for name in _IMPORT_BY_NAME.findall(text):  # any module that the f-string could name
        pattern = re.sub(r"\{.*?\}", "*", name.decode()).replace(".", "/")
        matches = (match.relative_to(_PACKAGE) for match in _PACKAGE.glob(f"{pattern}.py"))
        found += [".".join(["flumeforce", *match.with_suffix("").parts]) for match in matches]
    for module, names in _IMPORT.findall(text):
        found.append(module.decode())
        if (source := _source_of(found[-1])) is None or source.name == "__init__.py":
            found += [f"{module.decode()}.{name}" for name in re.findall(r"\w+", names.decode())]
    return found


@cache
def _file_digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()
