"""A lab's own table of its runs, whose rows are matched to the runs by what they call them."""

import re
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import TypeVar

from flumeforce.campaign.table_file import is_units_row, readings_of, with_unit
from flumeforce.readers.text import folded

_T = TypeVar("_T")
_COUNTS_RUNS = re.compile(
    r"(?:run|test|case|trial|exp\w*)?[ _.]*(?:no\.?|nr\.?|number|id|#)?(?<=.)"
)


def lab_book_columns(
    path: Path, runs: Mapping[str, str], *, by_number: bool = True
) -> dict[str, dict[str, str]]:
    """The cells by heading and run; none if no column names runs. `runs` gives each one's file.

    With `by_number`, 7 under a heading such as Run stands for run007. A run with two rows gets none.
    """
    names = _unique([(word, run) for run, file in runs.items() for word in _names_of(run, file)])
    numbers = _unique([(_number_in(run), run) for run in runs]) if by_number else {}
    best: dict[str, dict[str, str]] = {}
    most = (0, False, 0)
    for _, parsed in readings_of(path):
        rows = [[cell.strip() for cell in row] for row in parsed if sum(map(bool, row)) > 1]
        width = max(map(len, rows), default=0)
        rows = [row + [""] * (width - len(row)) for row in rows]
        for place in range(width):
            cells = [folded(row[place]).replace("\\", "/") for row in rows]
            counts_runs = any(map(_COUNTS_RUNS.fullmatch, cells[:20]))
            known = (numbers if counts_runs else {}) | names
            named = [(known.get(c) or known.get(c.lstrip("0")), i) for i, c in enumerate(cells)]
            lines = _unique([(run, line) for run, line in named if run and line])
            # Names count first, since numbers may only be those of the rows.
            merit = (
                sum(not cells[line].isdecimal() for line in lines.values()),
                counts_runs,
                len(lines),
            )
            if lines and merit > most:
                most, header = merit, _header(path, rows[: min(lines.values())])
                best = {
                    heading: {run: rows[line][column] for run, line in lines.items()}
                    for column, heading in enumerate(header)
                    if heading and column != place and header.count(heading) == 1
                }
    return best


def _header(path: Path, rows: list[list[str]]) -> list[str]:
    """The first of the fullest rows, with the units that may stand under it."""
    header = max(rows, key=lambda row: sum(map(bool, row)))
    for row in rows[rows.index(header) + 1 :][:1]:
        if is_units_row(header, row):
            return [with_unit(path, *pair) for pair in zip(header, row, strict=True)]
    return header


def _names_of(run: str, file: str) -> set[str]:
    return set(map(folded, (run, file, Path(file).name, Path(file).stem)))


def _number_in(run: str) -> str:
    numbers = re.findall(r"\d+", run)
    return numbers[0].lstrip("0") if len(numbers) == 1 else ""


def _unique(pairs: list[tuple[str, _T]]) -> dict[str, _T]:
    counts = Counter(key for key, _ in pairs)
    return {key: value for key, value in pairs if key and counts[key] == 1}
