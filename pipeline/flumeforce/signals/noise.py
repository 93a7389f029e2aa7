"""The white noise in a smooth, well-sampled series."""

import numpy as np

from flumeforce.arrays import Array, median

_ENOUGH = 4096  # samples


def white_noise(values: Array) -> float:
    """Its standard deviation, from fourth differences, in which the signal all but vanishes."""
    return float(1.4826 * median(np.abs(np.diff(values[:_ENOUGH], 4))) / np.sqrt(70))
