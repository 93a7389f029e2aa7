"""The shape of a load's mean cycle, in Nishihira's and Iwata's classes."""

import numpy as np

from flumeforce.arrays import Array

_SMALLEST_PEAK = 0.05  # of the cycle's range


def peak_prominences(cycle: Array) -> list[float]:
    """How far each peak stands above the higher of its two dips, over the range; largest first."""
    values = np.roll(cycle, -int(np.argmin(cycle)))
    values = np.r_[values, values[0]]
    rising = np.diff(values) > 0
    turns = list(values[np.r_[0, np.flatnonzero(rising[1:] != rising[:-1]) + 1, -1]])
    found = []
    while len(turns) > 3:  # take out the smallest wiggle each time
        swings = np.abs(np.diff(turns))[1:-1]
        smallest = int(np.argmin(swings))
        found.append(float(swings[smallest] / np.ptp(values)))
        del turns[smallest + 1 : smallest + 3]
    return [1.0, *(size for size in reversed(found) if size > _SMALLEST_PEAK)]


def transverse_class(cycle: Array) -> str:
    """S: one peak. T: a second, under half the range. Tw: a second of half the range or more."""
    peaks = peak_prominences(cycle)
    return "S" if len(peaks) == 1 else "T" if peaks[1] < 0.5 else "Tw"


def vertical_class(cycle: Array, repeating_share: float) -> str:
    """By the peaks of the mean cycle, and the share of the variance that this cycle holds."""
    if repeating_share < 0.5:
        return "irregular"
    if len(peak_prominences(cycle)) == 1:
        return "single"
    return "T-1" if repeating_share > 0.95 else "T-2"
