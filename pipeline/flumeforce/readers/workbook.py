"""Opening a workbook, within limits, as rows of cells."""

import io
import re
import zipfile
from datetime import timedelta
from pathlib import Path
from typing import IO, Any

from flumeforce.errors import RecordError
from flumeforce.readers.limits import MOST_CELLS

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MOST_UNPACKED = 1 << 30  # bytes
_CHUNK = 1 << 22
_FILLED_CELL = re.compile(rb"""c\s(?:[^<>]*?\s)??r=["']([A-Z]+)(\d+)["'][^<>]*+(?<!/)>""")


def open_workbook(path: Path) -> Any:
    from python_calamine import CalamineWorkbook

    if zipfile.is_zipfile(path):
        _check_size(path)
    with path.open("rb") as file:
        return CalamineWorkbook.from_filelike(file)


def open_first_rows(path: Path, rows: int) -> Any:
    """An xlsx workbook with each sheet cut short, for calamine parses all of a sheet or nothing."""
    from python_calamine import CalamineWorkbook

    short = io.BytesIO()
    with zipfile.ZipFile(path) as archive, zipfile.ZipFile(short, "w") as copy:
        _check_unpacked(archive)
        for name in archive.namelist():
            if "worksheets/" in name:
                *first, _ = archive.open(name).read(_CHUNK // 8).split(b"</row>", rows)
                closed = b"</row>".join([*first, b"</sheetData></worksheet>"])
                copy.writestr(name, closed if first else archive.read(name))
            else:
                copy.writestr(name, archive.read(name))
    _check_size(short)
    short.seek(0)
    return CalamineWorkbook.from_filelike(short)


def cells_of(book: Any, sheet: str) -> list[list[Any]]:
    return book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)


def as_text(row: list[Any]) -> list[str]:
    return [_text(cell) for cell in row]


def _text(cell: Any) -> str:
    if isinstance(cell, timedelta):
        return str(cell).rpartition(", ")[2]
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip()


def _check_unpacked(archive: zipfile.ZipFile) -> None:
    if sum(member.file_size for member in archive.infolist()) > _MOST_UNPACKED:
        raise RecordError(
            f"unpacks to more than {_MOST_UNPACKED >> 30} GiB. Export the record as CSV."
        )


def _check_size(path: Path | IO[bytes]) -> None:
    """calamine fills the whole rectangle up to a sheet's farthest cell, or aborts the process."""
    with zipfile.ZipFile(path) as archive:
        _check_unpacked(archive)
        total = 0
        for member in archive.infolist():
            if not member.filename.endswith(".xml"):
                continue
            letters, rows = _extent(archive.open(member))
            total += rows * sum((c - 64) * 26**i for i, c in enumerate(reversed(letters)))
            if total > MOST_CELLS:
                raise RecordError(
                    f"has a sheet that reaches {letters.decode()}{rows}, which makes more than "
                    f"{MOST_CELLS:,} cells in all. Delete any stray cells, or export it as CSV."
                )


def _extent(sheet: IO[bytes]) -> tuple[bytes, int]:
    """The last column and row that hold anything. The sheet's own `dimension` may be wrong."""
    columns, last_row, rest = {b""}, 0, b""
    while chunk := sheet.read(_CHUNK):
        if cells := _FILLED_CELL.findall(rest + chunk):
            letters, rows = zip(*cells, strict=True)
            columns.update(letters)
            last_row = max(last_row, *map(int, set(rows)))
        rest = chunk[-200:]
    return max(columns, key=lambda letters: (len(letters), letters)), last_row
