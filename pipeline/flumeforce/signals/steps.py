"""A step between two steady parts, as when a reflection arrives or a logger loses samples.

`measures` has a column for each cycle. Its rows are the logarithm of the gauge's amplitude alone,
or those of the load's and the gauge's and the phase between them.
"""

import numpy as np

from flumeforce.arrays import Array, median
from flumeforce.signals.plateaus import Cycles, spans_of

SMALLEST_STEP = 0.05  # relative, or rad
_SHORTEST_LATER, _SURELY_STEADY = 4, 5  # cycles


def plateau_before(
    measures: Array, active: np.ndarray, tolerances: Array, span: Cycles
) -> Cycles | None:
    """A steady part between the ramp and `span`, however short, from which a step leads to that."""
    level = _level(measures, span)
    for first, stop in _flat_spans(measures[:, : span[0]], active[: span[0]], tolerances, 2):
        early = _level(measures, (first, stop))
        is_front = stop - first < _SURELY_STEADY and _rings(
            measures, tolerances, (first, stop), span
        )
        if not is_front and _is_step(level - early, tolerances, stop - first):
            return first, stop
    return None


def plateau_after(
    measures: Array, active: np.ndarray, tolerances: Array, span: Cycles
) -> Cycles | None:
    """The first steady part to which a step leads from `span`."""
    level, end = _level(measures, span), span[1]
    for first, stop in _flat_spans(measures[:, end:], active[end:], tolerances, _SHORTEST_LATER):
        later = end + first, end + stop
        if _is_step(_level(measures, later) - level, tolerances, stop - first):
            return later
    return None


def step_size(measures: Array, early: Cycles, late: Cycles) -> float:
    return float(np.abs(_level(measures, late) - _level(measures, early)).max())


def _rings(measures: Array, tolerances: Array, early: Cycles, late: Cycles) -> bool:
    """A train's front overshoots and rings, and its turning points are flat too."""
    levels = _level(measures, early), _level(measures, late)
    has_overshot = (measures[:2, : early[0]].T > (levels[0] + tolerances)[:2]).any()
    between = measures[:, early[1] : late[0]].T
    beyond = np.abs(between - between.clip(np.minimum(*levels), np.maximum(*levels)))
    # While one measure changes, some of that leaks into the others.
    return bool(
        has_overshot or (beyond > tolerances + 0.1 * step_size(measures, early, late)).any()
    )


def _level(measures: Array, span: Cycles) -> Array:
    return median(measures[:, span[0] : span[1]])


def _flat_spans(
    measures: Array, active: np.ndarray, tolerances: Array, fewest: int
) -> list[Cycles]:
    """Where every measure is flat over `fewest` cycles, each as far as it keeps its first level."""
    if active.size < fewest:
        return []
    windows = np.lib.stride_tricks.sliding_window_view(
        np.where(active, measures, np.nan), fewest, 1
    )
    flat = (np.ptp(windows, axis=2).T <= 1.5 * tolerances).all(axis=1)
    spans = []
    for first, last in spans_of(flat):
        stop = last + fewest - 1
        level = _level(measures, (first, min(first + fewest + 1, stop)))
        astray = (np.abs(measures[:, first + fewest : stop].T - level) > tolerances).any(axis=1)
        spans.append((first, first + fewest + int(np.argmax(astray)) if astray.any() else stop))
    return spans


def _is_step(change: Array, tolerances: Array, cycles: int) -> bool:
    """A short plateau counts only if a passing swell of the waves' height cannot explain it."""
    least = np.maximum(2.5 * tolerances, SMALLEST_STEP)
    if not (np.abs(change) > least).any():
        return False
    if cycles >= _SURELY_STEADY or change.size == 1:
        return cycles >= _SURELY_STEADY
    load, gauge, phase = change
    # The load grows as the height or its square, and turns towards the drag as it does.
    unexplained = abs(load - np.clip(load, *sorted((gauge, 2 * gauge))))
    turned = abs(phase - np.clip(phase, *sorted((0, gauge / 2))))
    return bool(unexplained > least[0] or turned > least[2])
