"""What disturbs a smooth, well-sampled series: white noise, and knocks."""

import numpy as np

from flumeforce.arrays import Array, median

_ENOUGH = 4096  # samples
_MOST_KNOCKS = 12  # samples; more are the waves of a record that is nearly all still water
_KNOCK = 10  # times the change that one sample in fifty exceeds


def white_noise(values: Array) -> float:
    """Its standard deviation, from fourth differences, in which the signal all but vanishes."""
    return float(1.4826 * median(np.abs(np.diff(values[:_ENOUGH], 4))) / np.sqrt(70))


def without_knocks(values: Array) -> Array:
    """Less any jump that is far larger than the signal's own changes, whether or not it comes back."""
    steps = np.abs(np.diff(values[:: values.size // _ENOUGH | 1]))
    if steps.size < 16 or steps.max() == 0:
        return values
    usual = np.partition(steps, place := int(0.98 * steps.size) - 1)[place]
    if not 0 < _KNOCK * usual < np.ptp(values):
        return values
    jumps = np.diff(values)
    if not 0 < (is_knock := np.abs(jumps) > _KNOCK * usual).sum() <= _MOST_KNOCKS:
        return values
    # A knock's tail is smaller than its first jump, and would be left behind as a step.
    near = np.convolve(is_knock, np.ones(9), "same") > 0
    return values[0] + np.r_[0.0, np.cumsum(np.where(near, 0.0, jumps))]
