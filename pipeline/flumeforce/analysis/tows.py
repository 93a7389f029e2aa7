"""A tow from rest to rest, or a pump that starts: when the flow is still, and when it is steady."""

from dataclasses import replace
from math import hypot

import numpy as np

from flumeforce.analysis.channels import Channel, Channels, Tow
from flumeforce.analysis.setup import Setup
from flumeforce.arrays import Array, median
from flumeforce.errors import AnalysisError
from flumeforce.fitting.uncertainty import error_of_mean
from flumeforce.settings.measures import SPEEDS
from flumeforce.signals.levels import Level, block_means, find_levels
from flumeforce.signals.series import Signal

SAME_SPEED = 0.03  # relative; a load, which goes as the speed squared, has twice this
_STILL = 0.05  # of the top speed or load; a velocimeter's zero error is less
_DISTINCT = 5  # a tow's load over its wander, by which alone a rest can be told
_LEAST_STEADY = 0.2  # of the time that is not at rest
_SAME_ZERO = 0.2  # of the tow's load; drift and the wake leave less in a later rest
_QUIETER = 0.5  # a ratio of standard deviations that two levels do not have by chance
_ADJUSTED = 0.3  # of the load; a smaller step is more likely a pump's adjustment than its start
_FOOT = 0.15  # of a rest; next to a ramp, inertia loads the cell before any speed shows
_BRIEFEST = 0.25  # of the longest steady part; a shorter one is a pause in a ramp


def speed_channel(setup: Setup) -> str | None:
    return next(filter(None, map(setup.first, SPEEDS)), None)


def speed_of(channel: Channel) -> Signal:
    """Of the water past the body."""
    return channel.signal.with_values(SPEEDS[channel.measures] * channel.signal.values)


def is_same_speed(one: Level, other: Level) -> bool:
    return abs(one.mean - other.mean) <= 2 * SAME_SPEED * abs(other.mean)


def with_tow(channels: Channels, setup: Setup) -> Channels:
    """With its rests and steady parts, and with the loads zeroed at rest."""
    if name := speed_channel(setup):
        tow = _by_speed(channels[name])
    else:
        tow = _by_load(channels[setup.inline_load]) if setup.inline_load else Tow()
    by_name = {c.name: _zeroed(c, tow) for c in channels}
    notes = list(channels.notes)
    if any(channel.zero_source in ("lead_in", "drift") for channel in by_name.values()):
        rest = tow.rests[0]
        notes.append(f"The zero is from the rest at {rest.start:.4g} to {rest.end:.4g} s.")
    return replace(channels, by_name=by_name, tow=tow, notes=tuple(notes))


def _by_speed(channel: Channel) -> Tow:
    speed = speed_of(channel)
    levels = _measured(find_levels(speed, SAME_SPEED), channel)
    top = np.abs(block_means(speed.values, 64)[0]).max()
    rests = [level for level in levels if abs(level.mean) < _STILL * top]
    moving = [level for level in levels if level not in rests]
    return Tow(channel.name, tuple(_clear_of_ramps(r, speed) for r in rests), _lasting(moving))


def _by_load(channel: Channel) -> Tow:
    """Only a level at an end of the record can be told to be a rest."""
    first = _resting_at(0, channel)
    if first and not first.is_doubtful:
        return first
    if (last := _resting_at(-1, channel)) and not last.is_doubtful:
        return last
    if first and channel.settings.zero != "none" and not channel.settings.tare:
        return first
    levels = _measured(find_levels(channel.signal, 2 * SAME_SPEED), channel)
    return Tow(channel.name, (), _lasting(levels))


def _resting_at(end: int, channel: Channel) -> Tow | None:
    """The tow, if the load's first (0) or last (-1) level may be a rest."""
    load, edge = channel.signal, channel.signal.values.size // 100 + 1
    zero = float(median(load.values[-edge:] if end else load.values[:edge]))
    levels = _measured(find_levels(load.with_values(load.values - zero), 2 * SAME_SPEED), channel)
    if not levels or (levels[-1].end < load.end if end else levels[0].start > load.start):
        return None
    rest = levels[end]
    distinct = [level for level in levels if _stands_out(level, rest)]
    if not (main := max(distinct, key=lambda level: level.duration, default=None)):
        return None
    step = main.mean - rest.mean
    rests = [level for level in levels if abs(level.mean - rest.mean) < _SAME_ZERO * abs(step)]
    if main.duration < _LEAST_STEADY * (load.end - load.start - sum(r.duration for r in rests)):
        return None
    share = (rest.mean + zero) / (main.mean + zero or step)  # of the load, were it another speed
    is_sure = (
        channel.settings.zero in ("lead_in", "drift")
        or (abs(share) if end else share) < _STILL
        or rest.spread < _QUIETER * min(abs(share), 1) * main.spread
        or rests[0].end < main.start < rests[-1].start
    )
    if not is_sure and abs(share - 1) < _ADJUSTED:
        return None
    moving = [lv._replace(mean=lv.mean - rest.mean) for lv in levels if lv not in rests]
    rests = [_clear_of_ramps(level, load) for level in rests]
    return Tow(channel.name, tuple(rests), _lasting(moving), not is_sure)


def _stands_out(level: Level, rest: Level) -> bool:
    """By more than gusts would, unless the rest's quiet shows that it has none."""
    if _QUIETER * rest.spread > level.spread + 1e-3 * abs(level.mean):
        return False
    least = 1 if rest.spread < _QUIETER**2 * level.spread else _DISTINCT
    return abs(level.mean - rest.mean) > least * hypot(level.wander, rest.wander)


def _measured(levels: list[Level], channel: Channel) -> list[Level]:
    """Without those that are only the stand-in for a long gap."""
    return [
        level
        for level in levels
        if not any(f.start <= level.start and level.end <= f.end for f in channel.missing)
    ]


def _lasting(levels: list[Level]) -> tuple[Level, ...]:
    longest = max((level.duration for level in levels), default=0.0)
    return tuple(level for level in levels if level.duration >= _BRIEFEST * longest)


def _clear_of_ramps(rest: Level, signal: Signal) -> Level:
    foot = _FOOT * rest.duration
    return rest._replace(
        start=rest.start + foot * (rest.start > signal.start),
        end=rest.end - foot * (rest.end < signal.end),
    )


def _zeroed(channel: Channel, tow: Tow) -> Channel:
    """By the first rest. The last one shows how far the zero may have drifted since."""
    wanted, signal = channel.settings.zero, channel.signal
    is_due = wanted == "auto" and channel.settings.is_load and not channel.settings.tare
    if not is_due and wanted in ("auto", "none"):
        return channel
    rests = [(rest, values) for rest in tow.rests if (values := _valid(channel, rest)).size > 3]
    if len(rests) < {"auto": 0, "lead_in": 1, "drift": 2, "mean": np.inf}[wanted]:
        lacks = "a rest at each end" if wanted == "drift" else "a rest"
        raise AnalysisError(
            f'channels.{channel.name}.zero = "{wanted}" would remove the steady load of a current'
            + ("" if wanted == "mean" else f", since the record does not show {lacks}")
            + ". Give a tare record or an offset instead."
        )
    if not rests:
        return channel
    times = [(rest.start + rest.end) / 2 for rest, _ in (rests[0], rests[-1])]
    means = [float(values.mean()) for _, values in (rests[0], rests[-1])]
    errors = [error_of_mean(_plain_means(values)).sd for _, values in (rests[0], rests[-1])]
    if wanted == "drift":
        zero, sd = np.interp(signal.times, times, means), hypot(*errors) / 2
    else:  # half of a steady drift is in the tow, and the interval reaches a little further
        drift = np.sqrt(max((means[1] - means[0]) ** 2 - 4 * hypot(*errors) ** 2, 0.0))
        zero, sd = np.array(means[0]), hypot(errors[0], drift / 3)
    return replace(
        channel,
        signal=signal.with_values(signal.values - zero),
        zero=float(zero.mean()),
        zero_source="drift" if wanted == "drift" else "lead_in",
        zero_sd=sd,
    )


def _valid(channel: Channel, span: Level) -> Array:
    part = channel.signal.between(span.start, span.end)
    is_valid = np.ones(part.values.size, dtype=bool)
    for fault in channel.missing:
        is_valid &= (part.times < fault.start) | (part.times >= fault.end)
    return part.values[is_valid]


def _plain_means(values: Array) -> Array:
    return np.array([block.mean() for block in np.array_split(values, min(16, values.size))])
