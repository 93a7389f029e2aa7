"""The line in a simulated record that says so, and by which we know our own files."""

import hashlib
import re
from pathlib import Path

_WORDS = b"SIMULATED by flumeforce - not measured - check "
_MARK = re.compile(re.escape(_WORDS) + rb"([0-9a-f]{16})")
MARK_PLACEHOLDER = (_WORDS + b"0" * 16).decode()
_LARGEST = 1 << 30  # bytes; `simulate` writes none so large


def is_simulated(path: Path) -> bool:
    with path.open("rb") as file:
        return _WORDS in file.read(4096)


def sealed(content: bytes) -> bytes:
    """`content`, which holds the mark, with its checksum filled in."""
    blank = _MARK.sub(MARK_PLACEHOLDER.encode(), content, count=1)
    checksum = hashlib.sha256(blank.replace(b"\r\n", b"\n")).hexdigest()[:16]
    return _MARK.sub(_WORDS + checksum.encode(), content, count=1)


def is_untouched_simulation(path: Path) -> bool:
    """Whether `simulate` wrote this file and nobody has edited it since."""
    if not is_simulated(path) or path.stat().st_size > _LARGEST:
        return False
    return sealed(content := path.read_bytes()) == content
