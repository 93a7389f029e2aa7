"""From a table to a record: which columns tell the time, and which are signals."""

import re
from dataclasses import dataclass, replace

import numpy as np

from flumeforce.arrays import Array
from flumeforce.errors import RecordError
from flumeforce.readers.cells import SECONDS, seconds_in
from flumeforce.readers.clock import find_grid
from flumeforce.readers.header import Header, read_header
from flumeforce.readers.record import ReadOptions, Record, RecordChannel
from flumeforce.readers.sheet import Sheet
from flumeforce.readers.text import folded
from flumeforce.readers.vendors import apply_vendor_rules

_TIME = re.compile(
    r"(?:(?:elapsed|relative|rel\.?|run)[ _]?)?(?:time(?:stamp)?|zeit|temps|tiempo|tempo|tid|tijd|время)"
    r"(?:[ _.]*\d.*)?|elapsed|x[-_](?:axis|value)|(?:経過|測定)?時[間刻]|시간|时间|sec(?:onds?)?|ms"
)
_INDEX = re.compile(
    r"(?:index|idx|i|n|no\.?|nr\.?|number|#|samples?(?: ?n\w*\.?)?|scan|record|row|count(?:er)?|x|番号|번호|unnamed.*)?"
)


@dataclass(frozen=True)
class _Clock:
    times: Array
    seconds: float | None  # per unit of `times`; None if the file does not say
    is_stamp: bool = False
    is_index: bool = False


def record_of(sheet: Sheet, options: ReadOptions, header: Header | None = None) -> Record:
    if not sheet.numbers:
        raise RecordError("holds no columns of numbers.")
    header = header or read_header(sheet.header, sorted(sheet.numbers))
    apply_vendor_rules(sheet, header)
    clocks = _find_clocks(sheet, header, options)
    signals = [i for i in sorted(sheet.numbers) if i not in header.ignored]
    if not signals:
        raise RecordError(
            'holds a time column and nothing else. If it is a signal, set record.time_column = "none".'
        )
    by_clock: dict[int | None, list[int]] = {}
    for i in signals:  # a channel keeps the time of the nearest clock on its left
        by_clock.setdefault(
            max((c for c in clocks if c < i), default=min(clocks, default=None)), []
        ).append(i)
    channels = []
    for column, members in by_clock.items():
        plain = [
            RecordChannel(
                header.names.get(i),
                header.units.get(i),
                sheet.numbers[i],
                i + 1,
                header.sample_rate,
                header.start,
                lines=sheet.lines,
                heading=header.headings.get(i),
            )
            for i in members
        ]
        channels += plain if column is None else _on_clock(plain, clocks[column], options)
    return Record(tuple(channels))


def _find_clocks(sheet: Sheet, header: Header, options: ReadOptions) -> dict[int, _Clock]:
    """The clocks by column. Time and index columns join `header.ignored`."""
    names = {i: folded(header.names.get(i, "")) for i in sheet.numbers if i not in header.ignored}
    index = next(
        (
            i
            for i in list(names)[:2]
            if _INDEX.fullmatch(names[i]) and _counts(sheet.numbers[i]) and (names[i] or i == 0)
        ),
        None,
    )
    chosen = _chosen_time(sheet, header, options)
    if index is not None and index != chosen:
        header.ignored.add(index)
        del names[index]
    if options.time_column == "none":
        return {}
    if chosen is not None:
        found = [chosen]
    else:
        found = [
            i
            for i, name in names.items()
            if _is_time(
                name, header.units.get(i), sheet.numbers[i], i == min(names) and not sheet.stamps
            )
        ]
        found = [i for i in found if _TIME.fullmatch(names[i])] or found  # a name beats a guess
    clocks = {}
    if sheet.stamps and (chosen is None or chosen in sheet.stamps):
        column = max(sheet.stamps) if chosen is None else chosen
        stamps, part = sheet.stamps[column], sheet.numbers.get(column + 1)
        scale = seconds_in(header.units.get(column + 1)) or seconds_in(names.get(column + 1))
        wraps = (
            part is not None and scale and np.nanmax(part) * scale < 1 and np.all(stamps % 1 == 0)
        )
        if part is not None and scale and wraps:
            header.ignored.add(column + 1)
            found = [i for i in found if i != column + 1]
            if np.all(stamps % 60 == 0):  # a spreadsheet has dropped the seconds
                stamps = stamps[0] + np.cumsum(np.diff(part, prepend=part[0]) < 0)
            stamps = stamps + part * scale
        if not found or chosen is not None:
            return {column: _Clock(stamps, 1.0, is_stamp=True)}
    for i in found:
        unit = options.time_unit or header.units.get(i)
        if not unit and _is_day_number(sheet.numbers[i]):
            return _day_clock(sheet, header, i)
        if i in names and unit and not seconds_in(unit):
            raise RecordError(
                f'gives its time in "{unit}". Set record.time_unit to one of {", ".join(list(SECONDS)[:9])}.'
            )
        clocks[i] = _Clock(sheet.numbers[i], seconds_in(unit) or seconds_in(names.get(i)))
    header.ignored |= set(found)
    if not clocks and index is not None and np.all(np.diff(sheet.numbers[index]) > 0):
        clocks[index] = _Clock(sheet.numbers[index], None, is_index=True)
    return clocks


def _is_day_number(values: Array) -> bool:
    """A spreadsheet's dates: days since 1900, all within one day."""
    return bool(30000 < values[0] < 70000 and 0 < values[-1] - values[0] < 1)


def _day_clock(sheet: Sheet, header: Header, column: int) -> dict[int, _Clock]:
    header.ignored.add(column)
    days = sheet.numbers[column]
    return {column: _Clock((days - days[0] // 1) * 86400, 1.0, is_stamp=True)}


def _chosen_time(sheet: Sheet, header: Header, options: ReadOptions) -> int | None:
    wanted = options.time_column
    if wanted is None or wanted == "none":
        return header.time_column
    for i in (*sheet.numbers, *sheet.stamps):
        if wanted == i + 1 or folded(str(wanted)) in (
            folded(header.names.get(i, "")),
            folded(header.headings.get(i, "")),
        ):
            return i
    raise RecordError(
        f'has no time column "{wanted}". Set record.time_column to a name or a position.'
    )


def _counts(values: Array) -> bool:
    steps = np.diff(values[:200])
    return steps.size > 0 and np.mean(steps == 1) > 0.7 and bool(np.all(values[:200] % 1 == 0))


def _is_time(name: str, unit: str | None, values: Array, is_first: bool) -> bool:
    if _TIME.fullmatch(name):
        return True
    if not (is_first or name == "t") or (unit and not seconds_in(unit)):
        return False
    times = values[np.isfinite(values)]
    steps = np.diff(times[:500])
    if steps.size < 2:
        return False
    if unit or name == "t":  # T may be a temperature, which seldom steps
        rises = np.mean(np.diff(times) >= 0) > 0.99 or times.size < 200
        return bool(
            rises and np.mean(steps >= 0) > 0.9 and np.mean(steps > 0) > (0 if unit else 0.2)
        )
    # Otherwise only an even rise from end to end is time. A slow wave rises evenly for a while.
    usual = np.median(steps)
    strides = np.diff(times[:: max(times.size // 50, 1)]) / max(times.size // 50, 1)
    return bool(
        usual > 0 and all(np.mean(np.abs(s - usual) < 0.35 * usual) > 0.9 for s in (steps, strides))
    )


def _on_clock(
    channels: list[RecordChannel], clock: _Clock, options: ReadOptions
) -> list[RecordChannel]:
    first, times = channels[0], clock.times
    timed: np.ndarray | slice = slice(None)
    lines = first.lines
    if not np.isfinite(times).all():
        timed = np.flatnonzero(np.isfinite(times))
        times, lines = times[timed], None if lines is None else np.asarray(lines)[timed]
    grid = find_grid(times, replace(first, lines=lines).place_of)
    seconds, doubt, stated = clock.seconds, "", first.sample_rate or options.sample_rate
    if grid.step is None:
        doubt = "has a time column with irregular steps. If the samples are even, set record.sample_rate."
    elif seconds is None and not clock.is_index:
        matching = [
            s for s in (1.0, 1e-3, 1e-6) if stated and abs(grid.step * s * stated - 1) < 0.01
        ]
        seconds = matching[0] if matching else 1.0 if grid.step < 0.999 else None
        if seconds is None:
            doubt = f"has time in steps of {grid.step:g} with no unit. Set record.time_unit or record.sample_rate."
    rate, start = None if grid.step is None else first.sample_rate, first.start
    if seconds and grid.step:
        rate = float(f"{1 / (grid.step * seconds):.12g}")
        start = 0.0 if clock.is_stamp or grid.start * seconds > 1e8 else grid.start * seconds
    clock_start = grid.start if clock.is_stamp else None

    def spread(values: Array) -> Array:
        if grid.slots is None:
            return values[timed]
        filled = np.full(grid.slots[-1] + 1, np.nan)
        filled[grid.slots] = values[timed]
        return filled

    if grid.slots is not None and lines is not None:
        lines = np.asarray(lines)[np.searchsorted(grid.slots, np.arange(grid.slots[-1] + 1))]
    return [
        replace(
            c,
            values=spread(c.values),
            sample_rate=rate,
            start=start,
            clock_start=clock_start,
            lines=lines,
            rate_doubt=doubt,
        )
        for c in channels
    ]
