"""Faults in a series: missing samples and a saturated range."""

import numpy as np

from flumeforce.arrays import Array, IndexArray


def true_runs(mask: np.ndarray) -> IndexArray:
    """(first, stop) of every stretch of True, shape (n, 2)."""
    padded = np.concatenate([[False], mask, [False]])
    return np.flatnonzero(padded[1:] != padded[:-1]).reshape(-1, 2)


def clipped_runs(values: Array) -> IndexArray:
    """(first, stop) of every stretch that rests on the limit of the sensor's range.

    A coarsely quantised crest is flat too, but then the levels just below it are as well visited.
    """
    found = [np.empty((0, 2), dtype=np.intp)]
    low, high = values.min(), values.max()
    for limit in (low, high):
        at_limit = values == limit
        count = np.count_nonzero(at_limit)
        if not 3 <= count < values.size:
            continue
        if np.diff(runs := true_runs(at_limit)).max() < 3:
            continue
        below = np.abs(values - limit)
        band = max(2.1 * below.min(where=~at_limit, initial=np.inf), 0.005 * (high - low))
        if count > 3 * (np.count_nonzero(below <= band) - count):
            found.append(runs)
    return np.concatenate(found)
