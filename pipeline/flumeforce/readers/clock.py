"""What a column of times means, and channels put on it."""

import re
from dataclasses import dataclass, replace

import numpy as np

from flumeforce.arrays import Array, IndexArray
from flumeforce.errors import RecordError
from flumeforce.readers.cells import seconds_in
from flumeforce.readers.grid import find_grid
from flumeforce.readers.record import ReadOptions, RecordChannel
from flumeforce.readers.stamps import DAY, Origin, Stamps, stamp_in

_DAY_NUMBERS = ((30_000, 70_000), (723_000, 764_000))  # a spreadsheet's and MATLAB's, 1982 to 2091
_EPOCH_SECONDS = (9e8, 4.5e9)  # since 1970, or LabVIEW's since 1904


@dataclass(frozen=True)
class Clock:
    times: Array
    seconds: float | None  # per unit of `times`; None if the file does not say
    origin: Origin = "record"
    is_index: bool = False


def clock_of_stamps(stamps: Stamps) -> Clock:
    return Clock(stamps.seconds, 1.0, stamps.origin)


def without_padding(times: Array, notes: list[str]) -> Array:
    """A buffer that was not filled ends in zeros, which are no times."""
    if times[-1] != 0 or not (written := np.flatnonzero(times)).size or times[written[-1]] < 0:
        return times
    notes.append(
        f"ends in {times.size - 1 - written[-1]} rows at time zero, which are taken for padding "
        "and left out."
    )
    return np.where(np.arange(times.size) > written[-1], np.nan, times)


def clock_of_numbers(values: Array, unit: str | None, options: ReadOptions) -> Clock:
    """`unit` is the file's word for it, which may be "days since 1950-01-01"."""
    unit, _, epoch = re.sub(r"(?i)\s+since\s+", "|", unit or "").partition("|")
    unit = options.time_unit or unit
    seconds = seconds_in(unit)
    if unit and not seconds:
        raise RecordError(
            f'gives its time in "{unit}". Set record.time_unit to one of s, ms, us, ns, min, h, d.'
        )
    known = np.isfinite(values)
    first, last = values[known.argmax()], values[-1 - known[::-1].argmax()]
    if epoch and seconds:
        return _since(values * seconds, first * seconds, epoch)
    is_day = seconds == DAY or (not unit and 0 < last - first < 1)
    if is_day and any(low < first < high for low, high in _DAY_NUMBERS):
        return Clock((values - first // 1) * DAY, 1.0, "local")
    for scale in (seconds,) if seconds else (1.0, 1e-3, 1e-6, 1e-9):
        # A counter of microseconds since power-on is as large, but advances much faster.
        is_plausible = seconds or (last - first) * scale < values.size
        if _EPOCH_SECONDS[0] < first * scale < _EPOCH_SECONDS[1] and is_plausible:
            return Clock((values - first) * scale + first * scale % DAY, 1.0, "utc")
    return Clock(values * DAY, 1.0) if seconds == DAY else Clock(values, seconds)


def _since(seconds: Array, first: float, epoch: str) -> Clock:
    """A count from a stated moment. From a program's day zero, a small count is no clock."""
    zero = stamp_in(re.sub(r"(?<![\d:])(\d+):(\d):(\d)\b", r"\1:0\2:0\3", epoch))
    if not zero and ":" in epoch:
        return Clock(seconds, 1.0)
    if re.match(r"1899|190[04]|1970|0+1?-", epoch) and first < DAY:
        return Clock(seconds, 1.0)
    offset = zero.seconds[0] if zero else 0.0
    origin: Origin = "utc" if (zero and zero.origin == "utc") or "1970" in epoch else "local"
    return Clock(seconds - first + (first + offset) % DAY, 1.0, origin)


def on_clock(
    channels: list[RecordChannel], clock: Clock, options: ReadOptions
) -> list[RecordChannel]:
    """The channels, which share their rows, with the clock's rate and start or its uneven times."""
    first, times = channels[0], clock.times
    rows: IndexArray | slice = slice(None)
    if not np.isfinite(times).all():
        rows = np.flatnonzero(np.isfinite(times))
        if not (times := times[rows]).size:
            return channels
        first = replace(first, lines=None if first.lines is None else np.asarray(first.lines)[rows])
    grid = find_grid(times, first.place_of)
    timed = _timed(
        replace(first, rate_doubt=""), replace(clock, times=times), grid.step, grid.start, options
    )
    if grid.slots is not None and first.lines is not None:
        nearest = np.searchsorted(grid.slots, np.arange(grid.slots[-1] + 1))
        timed = replace(timed, lines=np.asarray(first.lines)[nearest])
    shared = ("sample_rate", "start", "clock_start", "clock_is_utc", "lines", "times", "rate_doubt")
    timing = {key: getattr(timed, key) for key in shared}
    return [replace(c, values=spread(c.values[rows], grid.slots), **timing) for c in channels]


def spread(values: Array, slots: IndexArray | None) -> Array:
    """NaN in the slots that no value has. Of two values in one slot, the first is kept."""
    if slots is None:
        return values
    filled, is_new = np.full(slots[-1] + 1, np.nan), np.diff(slots, prepend=-1) > 0
    filled[slots[is_new]] = values[is_new]
    return filled


def _timed(
    channel: RecordChannel, clock: Clock, step: float | None, start: float, options: ReadOptions
) -> RecordChannel:
    if clock.is_index:
        doubt = (
            "has a row counter that skips unevenly. If no row is missing, set record.sample_rate."
        )
        return channel if step else replace(channel, sample_rate=None, rate_doubt=doubt)
    usual = step or float(np.ptp(clock.times)) / max(clock.times.size - 1, 1)
    if not usual:
        doubt = "has a time column that stands still. Set record.sample_rate."
        return replace(channel, rate_doubt=doubt)
    seconds = clock.seconds or _unit_of(usual, start, channel.sample_rate or options.sample_rate)
    if seconds is None:
        cure = "record.time_unit" + (" or record.sample_rate" if step else "")
        doubt = f"has time in steps of {usual:g} with no unit. Set {cure}."
        if step:
            return replace(channel, rate_doubt=doubt)
        return replace(channel, sample_rate=None, rate_doubt=doubt)
    is_own = clock.origin == "record" and start * seconds < 1e8
    zero = 0.0 if is_own else start
    return replace(
        channel,
        sample_rate=float(f"{1 / (step * seconds):.12g}") if step else None,
        start=(start - zero) * seconds,
        clock_start=None if clock.origin == "record" else start % DAY,
        clock_is_utc=clock.origin == "utc",
        times=None if step else (clock.times - zero) * seconds,
    )


def _unit_of(step: float, start: float, stated_rate: float | None) -> float | None:
    """The seconds in a time column's unnamed unit: what suits the rate, or else a plausible 1."""
    for seconds in (1.0, 1e-3, 1e-6, 60.0, DAY):
        if stated_rate and abs(step * seconds * stated_rate - 1) < 0.01:
            return seconds
    may_be_days = 0 <= start < 1 and step < 2e-6
    return 1.0 if step < 0.999 and not may_be_days else None
