"""Delimited text: the head is studied here, and tells a C parser how to read the body."""

import io
import re
from pathlib import Path
from typing import BinaryIO

from flumeforce.errors import RecordError
from flumeforce.readers.cells import EMPTY, NUMBER, TEXT
from flumeforce.readers.layout import SPACES, Block, find_decimal, find_layout, kinds_of, split_line
from flumeforce.readers.numeric_rows import numeric_columns
from flumeforce.readers.record import ReadOptions
from flumeforce.readers.sheet import Sheet
from flumeforce.readers.text import decode_text, wide_encoding

_HEAD_BYTES, _TAIL_BYTES = 1 << 20, 1 << 16
_HEAD_LINES = (60, 300, 3000)
_ENOUGH_ROWS = 40


def read_delimited(path: Path, options: ReadOptions) -> Sheet:
    with path.open("rb") as file:
        if wide := wide_encoding(file.read(2000)):
            text = decode_text(path.read_bytes(), encoding=wide)
            return _read(io.BytesIO(text.encode()), "utf-8", options)
        return _read(file, options.encoding, options)


def _read(file: BinaryIO, encoding: str | None, options: ReadOptions) -> Sheet:
    raw, lines, delimiter, block = _study_head(file, encoding, options)
    rows = [split_line(line, delimiter) for line in lines[block.first :]]
    data = [row for row in rows if block.holds(kinds_of(row))][:100]
    decimal = find_decimal(data, block.first + 1, delimiter, options)
    header = [_header_cells(line, delimiter, len(block.pattern)) for line in lines[: block.first]]
    if rows[0][0] == "Record Length":  # Tektronix writes its header beside the samples
        header, data = [row for row in rows if any(row[:1])], rows[:100]

    elif block.first and _is_spoilt_data(header[-1], block):
        raise RecordError(f'has "{header[-1][0]}" on line {block.first}, where a number belongs.')

    start = sum(map(len, raw[: block.first])) or 3 * raw[0].startswith(b"\xef\xbb\xbf")
    end, size = _end_of_data(file, start, delimiter, block)
    file.seek(start)
    body = file if end == size else io.BytesIO(file.read(end - start))
    width = max(map(len, data), default=len(block.pattern))
    is_plain = decimal == "." and all(kinds_of(row) == NUMBER * width for row in rows[:100])
    if is_plain and (columns := numeric_columns(body, end - start, delimiter, width)):
        numbers = range(block.first + 1, block.first + 1 + columns[0].size)
        return Sheet(header, dict(enumerate(columns)), numbers)
    from flumeforce.readers.mixed_rows import read_mixed_rows

    body.seek(start if body is file else 0)
    return read_mixed_rows(body, header, block, delimiter=delimiter, decimal=decimal, width=width)


def _study_head(
    file: BinaryIO, encoding: str | None, options: ReadOptions
) -> tuple[list[bytes], list[str], str, Block]:
    file.seek(0)
    head = file.read(_HEAD_BYTES)
    if b"\0" in head.rstrip(b"\0")[:4096]:
        raise RecordError("is a binary file in no format that flumeforce reads. Export it as text.")
    found = None
    for count in _HEAD_LINES:
        raw = [
            match[0]
            for match, _ in zip(
                re.finditer(rb"[^\r\n]*(?:\r\n|\r|\n|\Z)", head), range(count), strict=False
            )
            if match[0]
        ]
        lines = re.split(r"\r\n|\r|\n", decode_text(b"".join(raw), encoding=encoding))[: len(raw)]
        found = find_layout(lines, options) if lines else None
        if len(raw) < count or (
            found and found[1].count >= _ENOUGH_ROWS and found[1].pattern[0] != TEXT
        ):
            break
    if not found:
        raise RecordError("holds no rows of numbers. Check that it is the logger's export.")
    if re.match(r'"?Record Length"?,[^,]*,[^,]*,.', lines[0]):
        found = ",", Block(0, EMPTY * 3 + NUMBER * 2, len(lines))
    return raw, lines, *found


def _is_spoilt_data(cells: list[str], block: Block) -> bool:
    """Whether the line above the data is a first sample with a stray word, not a header."""
    kinds = kinds_of(cells).rstrip(EMPTY)
    rest_is_data = len(kinds) > 1 and kinds[1:] == block.pattern[1:]
    return rest_is_data and bool(re.search(r"\d[.,]\d", cells[0]))


def _header_cells(line: str, delimiter: str, width: int) -> list[str]:
    line = re.sub(r"^[#%]+ ", "", line) if delimiter != SPACES else line.lstrip("#% ")
    if delimiter != SPACES:
        return split_line(line, delimiter)
    # Names may hold spaces themselves: take the cut that gives one name to each column.
    with_units = [
        cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+(?: [\[(][^\s\])]*[\])])?', line)
    ]
    cuts = (split_line(line, SPACES), with_units, re.split(r"\s{2,}", line.strip()))
    return next((cells for cells in cuts if len(cells) == width), [line.strip()])


def _end_of_data(file: BinaryIO, start: int, delimiter: str, block: Block) -> tuple[int, int]:
    """Where a footer, or a last line that was cut short, begins; and the file's size."""
    end = size = file.seek(0, io.SEEK_END)
    file.seek(max(start, size - _TAIL_BYTES))
    for line in reversed(file.read().splitlines(keepends=True)):
        kinds = kinds_of(split_line(line.decode(errors="replace").rstrip("\r\n"), delimiter))
        complete = line.endswith((b"\n", b"\r")) and kinds[:1] == NUMBER and kinds.count(NUMBER) > 1
        if block.holds(kinds) or complete:
            return end, size
        end -= len(line)
    return size, size
