"""LabVIEW's .lvm, in which each channel of each segment has its own X0 and Delta_X."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from flumeforce.arrays import IndexArray
from flumeforce.errors import RecordError
from flumeforce.readers.clock import spread
from flumeforce.readers.header import Header, quantity_in
from flumeforce.readers.record import RecordChannel
from flumeforce.readers.sheet import Sheet
from flumeforce.readers.stamps import DAY, stamp_in

_PRINTED = 5e-7  # s; Delta_X has six decimals
_STAMP_JITTER = 0.05  # s; a segment's Time is the computer's
_MOST_MISSING = 20  # times the samples that are there


class _Segment(NamedTuple):
    line: int
    step: float
    x0: float
    time: float  # of day


def is_labview(sheet: Sheet) -> bool:
    return {"X0", "Delta_X"} <= {row[0] for row in sheet.header if row}


def on_labview_clocks(
    channels: list[RecordChannel], sheet: Sheet, header: Header
) -> list[RecordChannel]:
    """One X column serves only the first channel; with none, the segments give the time."""
    x_columns = [i for i, name in header.names.items() if name == "X_Value"]
    segments = [_segments(sheet, channel.position - 1) for channel in channels]
    if len(x_columns) > 1 or not all(segments):
        return channels
    first, has_x = segments[0][0], bool(set(x_columns) & set(sheet.numbers))
    start = channels[0].start if has_x or first.x0 > 1e8 else first.x0
    timed = []
    for channel, own in zip(channels, segments, strict=True):
        late = own[0].x0 - first.x0 or _later(own[0].time, first.time)
        if not has_x or own[0].step != first.step:
            channel = _by_segments(channel, sheet, own)
        times = None if channel.times is None else channel.times + late
        timed.append(replace(channel, start=start + late, times=times))
    return timed


def _segments(sheet: Sheet, column: int) -> list[_Segment]:
    found, latest = [], {"X0": 0.0, "Time": 0.0}
    for line, row in (*enumerate(sheet.header, start=1), *sheet.interruptions.items()):
        cell = row[column] if column < len(row) else ""
        if row[:1] == ["Time"] and (stamps := stamp_in(cell)):
            latest["Time"] = float(stamps.seconds[0])
        elif (number := quantity_in(cell)) and row[0] == "X0":
            latest["X0"] = number[0]
        elif number and row[0] == "Delta_X" and number[0] > 0:
            found.append(_Segment(line, number[0], latest["X0"], latest["Time"]))
    return found


def _later(time: float, than: float) -> float:
    return (time - than + DAY / 2) % DAY - DAY / 2


def _by_segments(channel: RecordChannel, sheet: Sheet, segments: list[_Segment]) -> RecordChannel:
    values, lines = sheet.numbers[channel.position - 1], np.asarray(sheet.lines)
    parts: list[IndexArray] = []
    for rows in np.split(
        np.arange(values.size), np.searchsorted(lines, [s.line for s in segments[1:]])
    ):
        filled = np.flatnonzero(~np.isnan(values[rows]))  # a slower channel's column ends early
        parts.append(rows[: filled[-1] + 1 if filled.size else 0])
    holes = [
        _missing_between(a, b, part.size)
        for a, b, part in zip(segments, segments[1:], parts, strict=False)
    ]
    rows = np.concatenate(parts)
    if sum(holes) > _MOST_MISSING * rows.size:
        raise RecordError("has long gaps between its segments. Give each recording its own file.")
    slots = np.arange(rows.size) + np.repeat(np.cumsum([0, *holes]), [part.size for part in parts])
    return replace(
        channel,
        values=spread(values[rows], slots),
        sample_rate=1 / segments[0].step,
        lines=lines[rows][np.searchsorted(slots, np.arange(slots[-1] + 1))],
        times=None,
        rate_doubt="",
    )


def _missing_between(before: _Segment, after: _Segment, count: int) -> int:
    """The samples that are missing between a segment of `count` and the next."""
    by_x0 = after.x0 - before.x0
    elapsed = by_x0 or _later(after.time, before.time)
    hole = elapsed - count * before.step if elapsed else 0.0
    slack = count * _PRINTED + before.step / 2 + (0 if by_x0 else _STAMP_JITTER)
    if after.step != before.step or hole < -slack:
        raise RecordError(
            f"has a segment on line {after.line} that does not continue the one before: its X0 or "
            "Delta_X starts afresh. Give each recording its own file."
        )
    return round(hole / before.step) if hole > slack else 0
