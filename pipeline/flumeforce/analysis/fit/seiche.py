"""A seiche in irregular waves, fitted to the load as a nuisance.

One gauge cannot tell the flow of a slow wave, which may stand or travel. The load can: the flow
adds to the waves' own, and so gives the drag a slow line and modulates it. The line gives the
frequency. Only the modulation gives the flow, since a load cell's moving zero makes a line too.
"""

from functools import partial
from typing import Any

import numpy as np

from flumeforce.analysis.fit.terms import Loading, TermsIn
from flumeforce.analysis.history import Seiche
from flumeforce.analysis.results.loads import LoadFit
from flumeforce.analysis.results.window import Window
from flumeforce.arrays import Array
from flumeforce.fitting.least_squares import fit_load
from flumeforce.kinematics.flow import Flow
from flumeforce.kinematics.uniform import WithLongWave
from flumeforce.loads.morison import Terms, total_load
from flumeforce.signals.long_waves import LONG_PERIODS
from flumeforce.signals.slow_lines import slow_spectrum

_FEWEST_PERIODS = 20  # of the waves
_NEGLIGIBLE = 0.004  # the line's share of the drag's variance, which moves C_D by half as much
_CLEARLY = 2  # standard errors
_PER_PERIOD = 12  # instants at which the load is compared with its model
_TRIED = 1.2 * np.cos(np.pi * np.arange(7) / 6)  # steady flows, over the expected amplitude


def fit_seiche(load: LoadFit, loading: Loading, window: Window, speed: float) -> Seiche | None:
    """By its two amplitudes and its frequency. `speed` (m/s) is that of the waves' flow."""
    if not (line := _slow_line(load, window.main_period)):
        return None
    frequency, share = line
    rough = _fitted(load, loading, window, frequency, speed * np.sqrt(share) / 2)
    return rough and _fitted(load, loading, window, rough.frequency, abs(rough.velocity))


def _slow_line(load: LoadFit, period: float) -> tuple[float, float] | None:
    """The residual's strongest slow line: its frequency (Hz), and its share of the drag's variance."""
    fit, duration = load.solution, load.measured.end - load.measured.start
    drag = load.values["drag"] ** 2 * fit.covariance[0, 0]
    unexplained = (1 - fit.r_squared) * fit.covariance[-1, -1]
    if duration < _FEWEST_PERIODS * period or not 0 < _NEGLIGIBLE * drag < unexplained:
        return None
    spectrum = slow_spectrum(load.residual, duration, 1 / (LONG_PERIODS * period))
    if (line := spectrum.strongest()) is None:
        return None
    share = float(abs(spectrum.amplitudes[line]) ** 2 / 2 / drag)
    return (line * spectrum.step, share) if share > _NEGLIGIBLE else None


def _fitted(
    load: LoadFit, loading: Loading, window: Window, frequency: float, size: float
) -> Seiche | None:
    """Near that `frequency` (Hz) and amplitude `size` (m/s); None if the load does not bear it out."""
    from lmfit import create_params, minimize

    rate = _PER_PERIOD / window.main_period
    coarse = load.measured.coarsened(rate)
    kept = window.kept(coarse)
    times, values = coarse.times[kept], coarse.values[kept]
    middle, duration = times.mean(), np.ptp(times)

    def sampled(series: Array) -> Array:
        at_load = loading.history.sample({"": series}, load.measured)[""]
        return load.measured.with_values(at_load).coarsened(rate).values[kept]

    # The drag at each instant is tabulated once against an added flow, as a polynomial.
    tried = loading.on_grid(
        load.channel, partial(_with_added_flow, loading.body_terms_in(load.channel), size)
    )
    inertia, per_acceleration = (
        sampled(tried.pop(name)) for name in ("inertia", "per acceleration")
    )
    drag = np.linalg.solve(np.vander(_TRIED, increasing=True), list(map(sampled, tried.values())))
    fixed = {
        term: (load.values[term],) * 2 for term in load.solution.held - load.solution.on_bounds
    }

    def seiche_of(trial: Any) -> Seiche:
        hertz = frequency + trial["cycles"].value / duration
        velocity = size * complex(trial["real"].value, trial["imaginary"].value)
        return Seiche(complex(velocity * np.exp(-2j * np.pi * hertz * middle)), float(hertz))

    def residual(trial: Any) -> Array:
        seiche = seiche_of(trial)
        (u, du_dt), turning = seiche.motion(times), np.exp(2j * np.pi * seiche.frequency * times)
        terms = {
            "drag": np.polynomial.polynomial.polyval(u / size, drag, tensor=False),
            "inertia": inertia + per_acceleration * du_dt,
            "cosine": turning.real,
            "sine": turning.imag,
        }
        fit = fit_load(terms, values, limits=fixed)
        return values - fit.zero - total_load(terms, fit.coefficients)

    within = {"value": 0.01, "min": -1.4, "max": 1.4}
    start = create_params(real=within, imaginary=within, cycles=within | {"min": -0.5, "max": 0.5})
    best = minimize(residual, start, method="least_squares", xtol=1e-4).params
    # The residual is so correlated that a period of it counts as one sample.
    sd = (
        size
        * np.sqrt(_PER_PERIOD)
        * max(best[part].stderr or np.inf for part in ("real", "imaginary"))
    )
    speed = abs((seiche := seiche_of(best)).velocity)
    return seiche._replace(relative_sd=float(sd / speed)) if speed > _CLEARLY * sd else None


def _with_added_flow(terms_in: TermsIn, size: float, flow: Flow) -> Terms:
    ones = np.ones(flow.elevation.size)
    tried = [terms_in(WithLongWave(flow, size * step * ones, step * ones)) for step in _TRIED]
    inertia = tried[_TRIED.size // 2]["inertia"]
    return {
        "inertia": inertia,
        "per acceleration": (tried[-1]["inertia"] - inertia) / _TRIED[-1],
        **{f"drag {step}": terms["drag"] for step, terms in zip(_TRIED, tried, strict=True)},
    }
