"""A time lag between load and wave that is shared by several runs.

To first order a lag τ turns inertia into apparent drag, by an amount that falls as 1/KC. So runs
at different KC can part τ from a constant C_D, and runs at one KC cannot.
"""

from typing import NamedTuple

import numpy as np

from flumeforce.arrays import Array, ComplexArray
from flumeforce.fitting.uncertainty import Uncertainty, half_width

_MOST_CORRELATION = 0.97  # between τ and C_D


class FirstHarmonics(NamedTuple):
    """Per run: the measured load, and the drag and inertia per unit coefficient."""

    load: ComplexArray
    drag: ComplexArray
    inertia: ComplexArray
    omega: Array  # rad/s


class Lag(NamedTuple):
    seconds: float  # how late the load is
    sd: float
    drag: float  # the C_D that goes with it
    drag_assumed: bool  # the runs could not tell τ from C_D


def estimate_lag(runs: FirstHarmonics, *, assumed_drag: float, assumed_sd: float) -> Lag:
    """Fit τ and one C_D, each run keeping its own C_M; failing that, τ for the assumed C_D."""
    slopes = (runs.drag / runs.inertia).imag / (runs.omega * np.abs(runs.load / runs.inertia))
    # In seconds, each run's apparent lag is τ + slope × C_D.
    correlation = abs(slopes.mean()) / np.sqrt(np.mean(slopes**2))
    if slopes.size >= 3 and correlation < _MOST_CORRELATION:
        seconds, drag, sd = _fit(runs, assumed_drag, vary_drag=True)
        if sd < assumed_sd * abs(slopes.mean()):
            return Lag(seconds, sd, drag, drag_assumed=False)
    seconds, _, sd = _fit(runs, assumed_drag, vary_drag=False)
    return Lag(seconds, float(np.hypot(sd, assumed_sd * slopes.mean())), assumed_drag, True)


def _fit(runs: FirstHarmonics, drag: float, *, vary_drag: bool) -> tuple[float, float, float]:
    from lmfit import Parameters, minimize

    def out_of_phase(trial: Parameters) -> Array:
        turned = runs.load * np.exp(1j * runs.omega * trial["lag_ms"].value / 1e3)
        inertia = (turned - trial["drag"].value * runs.drag) / runs.inertia
        return np.angle(inertia) / runs.omega

    start = Parameters()
    start.add("lag_ms", 1.0)
    start.add("drag", drag, vary=vary_drag)
    result = minimize(out_of_phase, start)
    lag, degrees_of_freedom = result.params["lag_ms"], runs.omega.size - result.nvarys
    # Widened so that 1.96 of it is the 95 % interval, however few the runs.
    sd = (
        half_width([Uncertainty(lag.stderr or 0.0, degrees_of_freedom)]) / 1.96
        if degrees_of_freedom > 0
        else 0.0
    )
    return lag.value / 1e3, result.params["drag"].value, sd / 1e3
