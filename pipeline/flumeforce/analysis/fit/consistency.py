"""Whether the loads bear out one another, and their clock that of the gauge."""

import numpy as np

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.flags import Flag, flag_above
from flumeforce.analysis.results.fit import FitResult, LoadFit
from flumeforce.fitting.clock import Clock, find_clock

_MOMENT_ALLOWANCE = 0.15  # coefficients that vary with depth weigh differently in a moment
_MODEL_LAG = 0.004  # of the peak period; steep waves' linear kinematics feign this much
_CLEARLY = 4  # standard uncertainties


def moment_flags(fit: FitResult) -> list[Flag]:
    """By the coefficient of the larger term."""
    if not (fit.inline and fit.moment and fit.details):
        return []
    term = "drag" if fit.details.drag_ratio > 1 else "inertia"
    force, moment = fit.inline.coefficients[term], fit.moment.coefficients[term]
    if not (force.trusted and force.budget and moment.budget):
        return []
    own = [
        c.budget[source].sd
        for c in (force, moment)
        for source in ("scatter", "load gain")
        if source in c.budget
    ]
    return flag_above(
        "inconsistent",
        f"The relative difference of the {term} coefficient between moment and force",
        abs(moment.value / force.value - 1),
        _MOMENT_ALLOWANCE + 2 * float(np.linalg.norm(own)) / abs(force.value),
        "Check the moment's pivot, unit and sign.",
    )


def clock_of(experiment: Experiment, inline: LoadFit) -> Clock | None:
    """How late an irregular run's load is. One regular wave cannot tell that from its vortices."""
    if experiment.setup.kind.is_periodic:
        return None
    return find_clock(inline.terms, inline.measured, experiment.waves.main_period)


def clock_flags(experiment: Experiment, fit: FitResult) -> list[Flag]:
    if not (fit.inline and fit.details) or not (clock := clock_of(experiment, fit.inline)):
        return []
    waves = experiment.waves
    declared = 2 * fit.details.timing_sd
    hint = "`flumeforce lag` gives the delay and clock_drift that correct it."
    # The waves' speed grows with their height, which linear theory takes for a lag.
    distance = abs(np.mean([experiment.setup.x[name] for name in waves.sensors]))
    steepness = (
        experiment.flow.wave_number
        * waves.height
        / 2
        / np.tanh(experiment.flow.wave_number * experiment.setup.depth) ** 1.5
    )
    by_model = waves.main_period * (
        _MODEL_LAG + steepness**2 * (0.3 + distance / experiment.flow.wavelength)
    )
    change = (waves.end - waves.start) / 2
    return flag_above(
        "inconsistent",
        f"The time (ms) by which the load is {'late' if clock.lag > 0 else 'early'}",
        1e3 * abs(clock.lag),
        1e3 * (_CLEARLY * clock.lag_sd + max(declared, by_model)),
        hint,
    ) + flag_above(
        "inconsistent",
        "The drift (ms) of the load's clock, from the middle of the window to its end,",
        1e3 * abs(clock.drift) * change,
        1e3 * (_CLEARLY * clock.drift_sd * change + max(declared, _MODEL_LAG * waves.main_period)),
        hint,
    )
