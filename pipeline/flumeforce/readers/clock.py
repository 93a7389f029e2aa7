"""From a column of times, however rounded, to an even grid."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from flumeforce.arrays import Array, IndexArray
from flumeforce.errors import RecordError

_MOST_MISSING = 20  # times the rows that are there


class Grid(NamedTuple):
    step: float | None  # None where the steps are irregular
    start: float
    slots: IndexArray | None = None  # each row's place on the grid, where rows are missing


def find_grid(times: Array, place_of: Callable[[int], str]) -> Grid:
    if times.size < 2:
        return Grid(None, float(times[0]))
    steps = np.diff(times)
    if (steps < 0).any():
        row = int(np.argmax(steps < 0)) + 1
        raise RecordError(
            f"has time running backwards on {place_of(row)}, from {times[row - 1]:.10g} to "
            f"{times[row]:.10g}. Give each recording its own file, or set record.time_column."
        )
    rows = np.arange(times.size, dtype=float)
    step, error = _line(rows, times)
    if error < 0.3 * step and steps.max() < 1.5 * step:
        return Grid(_rounded(step, error, times), float(times[0]))
    ticks = np.flatnonzero(steps) + 1
    if ticks.size < 2:
        return Grid(None, float(times[0]))

    usual = np.median(steps[ticks - 1])
    if np.mean(np.abs(steps - usual) > 0.4 * usual) > 0.02:  # a clock too coarse for the rate
        coarseness = np.quantile(steps[ticks - 1], 0.99) if ticks.size < steps.size else steps.min()
        step, error = _line(ticks, times[ticks])
        if error <= 0.6 * coarseness and (
            ticks.size < steps.size or steps.max() < 2.01 * coarseness
        ):
            return Grid(_rounded(step, max(error, step / 2), times), float(times[0]))
    if 0 < steps.size - ticks.size <= max(0.02 * steps.size, 1):
        raise RecordError(f"repeats its time on {place_of(int(np.argmin(steps)) + 1)}.")
    single = steps[np.abs(steps - usual) <= 0.5 * usual]
    slots = np.r_[0, np.cumsum(np.round(steps / (single.mean() if single.size else usual)))].astype(
        np.intp
    )
    step, error = _line(slots, times)
    if error > 0.45 * step or np.diff(slots).min() < 1 or np.mean(np.diff(slots) > 1) > 0.2:
        step, error = _line(rows, times)  # a computer's clock jitters about an even rate
        even = error < 2 * step and times.size > 100 and steps.max() < 3 * step
        return Grid(_rounded(step, error, times) if even else None, float(times[0]))
    if slots[-1] > _MOST_MISSING * times.size:
        raise RecordError(
            f"has a jump in time of {steps.max():.6g} on {place_of(int(steps.argmax()) + 1)}."
        )
    return Grid(
        _rounded(step, error, times), float(times[0]), slots if slots[-1] > rows[-1] else None
    )


def _line(rows: np.ndarray, times: Array) -> tuple[float, float]:
    """The least-squares step, and the furthest that any time lies from the line."""
    x, y = rows - rows.mean(), times - times.mean()
    step = (x @ y) / (x @ x)
    x *= step
    y -= x
    return float(step), float(max(y.max(), -y.min()))


def _rounded(step: float, error: float, times: Array) -> float:
    """A round rate or step, where the rounding of the times cannot tell it from the fitted one."""
    slack = max(error / float(times[-1] - times[0]), 1e-7)
    for digits in (2, 3, 4):
        for candidate in (1 / float(f"{1 / step:.{digits}g}"), float(f"{step:.{digits}g}")):
            if abs(candidate / step - 1) <= slack:
                return candidate
    return step
