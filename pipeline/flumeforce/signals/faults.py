"""Faults in a series: a saturated range, fill values, and a logger that stands still."""

import numpy as np

from flumeforce.arrays import Array, IndexArray

_SAMPLED = 512  # samples, enough for a first look
_SHORTEST_HOLD = 5  # samples
_AROUND, _FLANK = np.arange(30), 3  # samples
_CHANCE = 1e-3  # a record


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
        nearby = np.count_nonzero(below <= band) - count
        # A rig may rest at the end of its stroke, which says nothing about the crests.
        at_ends = (runs[:, 0] == 0) | (runs[:, 1] == values.size)
        if count > 3 * nearby:
            found.append(runs if np.diff(runs[~at_ends]).sum() > 3 * nearby else runs[at_ends])
    return np.concatenate(found)


def fill_value_runs(values: Array) -> IndexArray:
    """Runs of a number such as -999 that a logger writes for none: repeated, and far from the rest."""
    is_fill, rest = np.zeros(values.size, dtype=bool), values
    while (fill := _fill_value(rest)) is not None:
        is_fill |= values == fill
        rest = values[~is_fill]
    return true_runs(is_fill)


def _fill_value(values: Array) -> float | None:
    low, high = values.min(), values.max()
    for limit in sorted((low, high), key=abs, reverse=True):
        some = values[:: values.size // _SAMPLED | 1]
        some = np.sort(some[some != limit])
        usual = some[[some.size // 100, -1 - some.size // 100]] if some.size else np.zeros(2)
        is_far = np.abs(usual - limit).min() > 3 * (usual[1] - usual[0])
        if is_far and 2 <= np.count_nonzero(values == limit) < values.size:
            rest = values[values != limit]
            # Quantiles, so that a second fill value or a spike does not hide the first.
            span = np.ptp(np.quantile(rest, [0.01, 0.99])) or np.ptp(rest)
            distance = np.abs(rest - limit).min()
            if span and distance > 5 * span and _is_sudden(values, limit, distance):
                return float(limit)
    return None


def _is_sudden(values: Array, limit: float, distance: float) -> bool:
    """An impact that saturates the range is as far out, but leaves a trace behind it."""
    after = true_runs(values == limit)[:, 1]
    after = after[after < values.size]
    left = np.abs(values[after] - np.median(values[values != limit]))
    return not after.size or bool(np.median(left) < 0.2 * distance)


def held_runs(values: Array) -> IndexArray:
    """Runs in which a logger repeats its last value, or writes zeros, while the signal moves on."""
    same = values[1:] == values[:-1]
    if not (same[3:] & same[2:-1] & same[1:-2] & same[:-3]).any():
        return np.empty((0, 2), dtype=np.intp)
    runs = true_runs(same) + np.array([0, 1])
    runs = runs[runs[:, 1] - runs[:, 0] >= _SHORTEST_HOLD]
    first, stop = runs.T
    # A coarse or slow sensor repeats itself by chance, as often as it does around the run.
    around = np.hstack([first[:, None] - 1 - _AROUND, stop[:, None] - 1 + _AROUND])
    repeats = (same[around.clip(0, same.size - 1)].sum(axis=1) + 1) / (around.shape[1] + 1)
    is_chance = values.size * repeats ** (stop - first - 1) > _CHANCE
    # A saturated crest is a fault of its own.
    runs = runs[~is_chance & (values[first] > values.min()) & (values[first] < values.max())]
    if not runs.size:
        return runs
    resolution = np.abs(np.diff(values)).min(where=~same, initial=np.inf)
    spread = values.std()

    def is_held(first: int, stop: int) -> bool:
        """It must stand out from the roughness of the stretches beside it, unless it is gross."""
        if (departure := _departure(values, first, stop)) <= max(3 * resolution, 0.01 * spread):
            return False
        shifts = (stop - first + 2 * _FLANK) * np.array([-2, -1, 1, 2])
        shifts = shifts[(first + shifts >= 0) & (stop + shifts <= values.size)]
        beside = [_departure(values, first + by, stop + by) for by in shifts] or [0.0]
        return departure > min(1.75 * float(np.mean(beside)), 0.05 * spread)

    return runs[[is_held(first, stop) for first, stop in runs.tolist()]]


def _departure(values: Array, first: int, stop: int) -> float:
    """Of a run and its flanks from a parabola, which a quantised crest or still water follows."""
    part = values[max(first - _FLANK, 0) : stop + _FLANK]
    along = np.linspace(-1, 1, part.size)
    return float(np.abs(part - np.polyval(np.polyfit(along, part, 2), along)).max())
