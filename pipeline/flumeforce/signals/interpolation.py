"""What stands in for samples that are missing or wrong. A run is (first, stop)."""

import numpy as np

from flumeforce.arrays import Array, IndexArray


def samples_in(runs: IndexArray) -> IndexArray:
    lengths = runs[:, 1] - runs[:, 0]
    return np.arange(lengths.sum()) + np.repeat(runs[:, 1] - np.cumsum(lengths), lengths)


def mask_of(runs: IndexArray, size: int) -> np.ndarray:
    mask = np.zeros(size, dtype=bool)
    mask[samples_in(runs)] = True
    return mask


def interpolated(values: Array, runs: IndexArray, straight: np.ndarray | None = None) -> Array:
    """With a cubic across each run, through two samples on either side, so a crest stays round.

    The runs that `straight` selects, and those at the record's ends, get a straight line.
    """
    if not runs.size:
        return values
    inside, valid = samples_in(runs), np.flatnonzero(~mask_of(runs, values.size))
    lengths = np.repeat(runs[:, 1] - runs[:, 0], runs[:, 1] - runs[:, 0])
    after, reach = np.searchsorted(valid, inside), (lengths + 1) // 2
    ranks = np.array([after - 1 - reach, after - 1, after, after + reach])
    filled = values.copy()
    filled[inside] = np.interp(inside, valid, values[valid])
    flanked = (ranks[0] >= 0) & (ranks[3] < valid.size)
    if straight is not None:
        flanked &= ~np.repeat(straight, runs[:, 1] - runs[:, 0])
    knots, inside = valid[ranks[:, flanked]], inside[flanked]
    filled[inside] = sum(
        values[knot]
        * np.prod((inside - (others := np.delete(knots, i, 0))) / (knot - others), axis=0)
        for i, knot in enumerate(knots)
    )
    return filled


def fade_to_level(values: Array, run: tuple[int, int], level: float, samples: float) -> None:
    """Let a run that a straight line spans sink to `level` within about `samples` of its ends."""
    first, stop = run
    along = np.arange(stop - first)
    weight = np.exp(-(np.minimum(np.minimum(along, along[::-1]) / samples, 10) ** 2))
    values[first:stop] = level + (values[first:stop] - level) * weight


def continue_waves(values: Array, run: tuple[int, int], samples_per_period: float) -> None:
    """Fill a run with the period before it or, at the record's start, with the one after it."""
    first, stop = run
    period = samples_per_period
    if first < period + 2:
        if values.size - stop >= period + 2:
            continue_waves(values[::-1], (values.size - stop, values.size - first), period)
        return
    last = min(stop, values.size - 1)
    source = np.arange(int(first - 1 - period), first)
    places = first - 1 - period + np.arange(last - first + 2) % period
    repeated = np.interp(places, source, values[source])
    before = values[first - 1] - repeated[0]
    after = values[stop] - repeated[-1] if stop == last else before
    values[first:stop] = (repeated + np.linspace(before, after, repeated.size))[1:][: stop - first]
