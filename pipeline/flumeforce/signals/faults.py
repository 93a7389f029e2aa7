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
        below = np.abs(values[~at_limit] - limit)
        band = max(2.1 * below.min(), 0.005 * (high - low))
        runs = true_runs(at_limit)
        if count > 3 * np.count_nonzero(below <= band) and np.diff(runs).max() >= 3:
            found.append(runs)
    return np.concatenate(found)
