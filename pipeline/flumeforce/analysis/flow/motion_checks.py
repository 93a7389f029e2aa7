"""What the record of an oscillating motion says against its settings."""

import numpy as np

from flumeforce.analysis.flags import Flag, flag_above
from flumeforce.analysis.flow.oscillating import RelativeMotion
from flumeforce.analysis.results.channels import Channels
from flumeforce.arrays import Array

HARMLESS_MEAN = 0.1  # of a velocity's amplitude; it changes the drag by 1.5 %
_CLEAR_JUMP = 4  # times the smallest; beside such jumps, noise seldom repeats a value
_CHANCE_REPEATS = 0.15  # of the samples


def motion_flags(motion: RelativeMotion, channels: Channels) -> list[Flag]:
    return [*_mean_flow_flags(motion), *_held_flags(motion, channels)]


def _mean_flow_flags(motion: RelativeMotion) -> list[Flag]:
    setup, speed = motion.setup, 2 * np.pi * motion.amplitude / motion.waves.period
    current = setup.current * (setup.axis == "x")
    if not setup.is_driven:
        return flag_above(
            "inconsistent",
            "The difference of the mean velocity from water.current, over its amplitude,",
            abs(motion.record.mean - current) / speed,
            HARMLESS_MEAN,
            "It was taken for the sensor's zero error. If it is a current, declare it.",
        )
    # A position that is measured on the carriage does not show the towing.
    travel = motion.record.drift
    return flag_above(
        "inconsistent",
        "The body's mean speed that water.current does not hold, over its amplitude,",
        min(abs(travel), abs(travel + current)) / speed,
        HARMLESS_MEAN,
        "It was taken for the sensor's drift. If the body was towed along x, set water.current = "
        f"{-travel:.3g}.",
    )


def _held_flags(motion: RelativeMotion, channels: Channels) -> list[Flag]:
    """A sensor that updates more slowly than it is logged is late by half its interval."""
    name = motion.waves.gauge
    if motion.setup.delay_sd[name] is not None:
        return []
    signal = motion.waves.cut(channels.signals[name])
    rate_of_change = np.abs(np.diff(motion.record(signal.times)))
    repeats = _share_held(signal.values, rate_of_change > np.median(rate_of_change))
    late = 1e3 * repeats / (1 - repeats) / signal.sample_rate / 2
    return flag_above(
        "inconsistent",
        f'The share of samples in which channel "{name}" repeats itself in full motion',
        repeats,
        _CHANCE_REPEATS,
        f"It updates more slowly than it is logged, which makes it at least {late:.2g} ms late. "
        f"Declare channels.{name}.delay and its delay_sd.",
    )


def _share_held(values: Array, is_fast: np.ndarray) -> float:
    """Of the `is_fast` intervals. An encoder that repeats itself moves on by single steps."""
    jumps = np.abs(np.diff(values))
    moved = jumps[is_fast & (jumps > 0)]
    if not moved.size or np.median(moved) < _CLEAR_JUMP * np.quantile(jumps[jumps > 0], 0.05):
        return 0.0
    return 1 - moved.size / np.count_nonzero(is_fast)
