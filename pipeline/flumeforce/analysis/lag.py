"""The lag of a load channel, from the inertia-dominated runs that share it."""

from collections.abc import Iterable, Sequence

import numpy as np

from flumeforce.analysis.flags import Flag
from flumeforce.analysis.results.loads import LoadCycle
from flumeforce.fitting.lag import FirstHarmonics, Lag, estimate_lag

_MOST_DRAG = 0.6  # first harmonic of drag over that of inertia, for equal coefficients


def shows_lag(cycle: LoadCycle, flags: Iterable[Flag]) -> bool:
    """Whether a run is sound, and inertia so far dominates it that a lag can be told from drag."""
    _, drag, inertia = _first_harmonics(cycle)
    spoiled = {flag.name for flag in flags} & {"diffraction", "reversed_sign", "clipped"}
    return not spoiled and abs(drag / inertia) < _MOST_DRAG


def shared_lag(
    cycles: Sequence[LoadCycle], periods: Sequence[float], *, assumed_drag: float, assumed_sd: float
) -> Lag:
    """How late the load is. The C_D that is assumed counts only if the runs cannot give it."""
    load, drag, inertia = np.array([_first_harmonics(cycle) for cycle in cycles]).T
    runs = FirstHarmonics(load, drag, inertia, 2 * np.pi / np.array(periods))
    return estimate_lag(runs, assumed_drag=assumed_drag, assumed_sd=assumed_sd)


def _first_harmonics(cycle: LoadCycle) -> list[complex]:
    return [np.fft.rfft(series)[1] for series in (cycle.measured, cycle.drag, cycle.inertia)]
