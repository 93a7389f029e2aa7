"""From a table of cells of any kind to columns of numbers and of clock stamps."""

import re

import numpy as np
import pandas as pd

from flumeforce.arrays import Array, IndexArray
from flumeforce.errors import RecordError
from flumeforce.readers.cells import MISSING, NUMBER, OVER_RANGE, STAMP, TEXT, TIME_OF_DAY, kind_of
from flumeforce.readers.sheet import Sheet

_DAY = 86400.0


def sheet_of(frame: pd.DataFrame, header: list[list[str]], first_line: int, decimal: str) -> Sheet:
    """Sort the columns into numbers, clock stamps and words. `frame` is indexed by row from 0."""
    blank = frame.isna().to_numpy().all(axis=1)
    lines: IndexArray | range = range(first_line, first_line + len(frame))
    if blank.any() or (len(frame) and frame.index[-1] != len(frame) - 1):
        frame = frame[~blank]
        lines = first_line + frame.index.to_numpy()
    sheet = Sheet(header, {}, lines)
    for i, (_, column) in enumerate(frame.items()):
        if column.dtype.kind in "fiu":
            if (values := column.to_numpy(dtype=float)).size and not np.isnan(values).all():
                sheet.numbers[i] = values
            continue
        cells = column.fillna("").astype(str).str.normalize("NFKC").str.strip()
        kinds = [kind_of(cell) for cell in cells[cells != ""].iloc[:200]]
        if kinds.count(STAMP) > len(kinds) / 2:
            if (seconds := _seconds(cells)) is not None:
                sheet.stamps[i] = seconds
        elif kinds.count(NUMBER) > kinds.count(TEXT) or (kinds and TEXT not in kinds):
            sheet.numbers[i] = _numbers(cells, decimal, lines)
        else:
            _refuse_dressed_numbers(cells.iloc[:200], lines)
    return sheet


def _refuse_dressed_numbers(cells: pd.Series, lines: IndexArray | range) -> None:
    """Fractions in brackets, or with a unit or a sign behind them, must not pass for words."""
    numeric = cells.str.fullmatch(r"\(?[-+]?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)? ?[^\d\s]{0,6}")
    if numeric.all() and cells.str.contains(r"\d[.,]\d").any():
        row = next(i for i, cell in enumerate(cells) if kind_of(cell) == TEXT)
        raise RecordError(
            f'has "{cells.iat[row]}" on line {lines[row]}. Export the numbers without their unit '
            "or brackets, and with any sign in front."
        )


def _numbers(cells: pd.Series, decimal: str, lines: IndexArray | range) -> Array:
    group = re.escape("," if decimal == "." else ".")
    grouped = cells.str.fullmatch(
        rf"[-+]?\d{{1,3}}(?:[{group}' \xa0\u202f]\d{{3}})+(?:\{decimal}\d*)?"
    )
    clean = cells.mask(grouped, cells.str.replace(rf"[{group}' \xa0\u202f]", "", regex=True))
    clean = clean.mask(clean.str.contains(group), "?").str.replace(r"(?<=^[-+])\s+", "", regex=True)
    clean = clean.str.translate(str.maketrans({",": ".", "−": "-", "D": "E", "d": "e"}))
    values = pd.to_numeric(clean, errors="coerce").to_numpy(dtype=float, copy=True)
    for row in np.flatnonzero(np.isnan(values)):
        cell = cells.iat[row]
        if OVER_RANGE.fullmatch(cell):
            values[row] = np.inf
        elif not MISSING.fullmatch(cell):
            raise RecordError(
                f'has "{cell[:40]}" on line {lines[row]}, where a number belongs. If the decimal '
                f'sign is not "{decimal}", set record.decimal; otherwise export the record again.'
            )
    return values


def _seconds(cells: pd.Series) -> Array | None:
    """Only the time of day is read, so the order of day and month never matters."""
    parts = cells.str.extract(TIME_OF_DAY)
    if parts[0].isna().all():
        return None
    hours, minutes, seconds = (parts[i].astype(float).to_numpy() for i in range(3))
    fraction = ("0." + parts[3].fillna("0")).astype(float).to_numpy()
    if parts[4].notna().any():
        hours = hours % 12 + 12 * parts[4].str.upper().eq("PM").to_numpy(dtype=bool, na_value=False)
    day = _DAY
    if np.isnan(seconds).all() and parts[3].notna().any():  # a spreadsheet's mm:ss.0
        hours, minutes, seconds, day = 0 * hours, hours, minutes, 3600.0
    time = np.nan_to_num(3600 * hours + 60 * minutes) + np.nan_to_num(seconds) + fraction
    time[(cells == "").to_numpy()] = np.nan
    return time + day * np.cumsum(np.diff(time, prepend=time[0]) < -0.5 * day)
