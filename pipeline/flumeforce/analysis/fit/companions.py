"""What another record of the same rig shows that its load cell carries."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.fit.declared import timing_sd
from flumeforce.analysis.fit.declared_parts import MASS, Part, acceleration_of
from flumeforce.analysis.fit.terms import TermsIn, on_grid
from flumeforce.analysis.flags import Flag, flag_above, flag_below
from flumeforce.arrays import Array
from flumeforce.fitting.least_squares import LinearFit, fit_each_wave, fit_load
from flumeforce.fitting.uncertainty import Uncertainty, block_scatter, error_of_mean
from flumeforce.kinematics.flow import Flow, motion_at
from flumeforce.loads.morison import Terms
from flumeforce.signals.filters import lowpass

_SPOILT_BY = ("clipped", "gaps", "spikes", "unsteady", "unsynchronised")
_BLOCKS = 8
_FIRST_ONLY = 1.6  # times the frequency; the higher harmonics of an acceleration are the noisiest


class Measured(NamedTuple):
    """Parts found from another record, whose sensors' gains and timing are the run's own."""

    parts: Sequence[Part] = ()
    rest: Array | float = 0.0  # what they leave of that record's mean cycle, at the load's samples
    flags: Sequence[Flag] = ()
    late: float = 0.0  # s; how long after the flow the parts come


def measured_parts(experiment: Experiment, channel: str) -> Measured:
    if (air := experiment.in_air) and channel == experiment.setup.inline_load:
        return _from_air(experiment, air, channel)
    return Measured()


def _from_air(experiment: Experiment, air: Experiment, channel: str) -> Measured:
    """A load in air is all inertia, so any of it that is in phase with the velocity is a lag."""
    fit, doubts = _fit(air, channel, _mass_and_lag(air), cutoff=_FIRST_ONLY / air.waves.period)
    mass, late = fit.coefficients["mass"], fit.coefficients["lag"] / fit.coefficients["mass"]
    flags = [
        *_faults(air, "body.air_record"),
        *flag_below("reversed_sign", "The mass that the run in air shows", mass, 0.0),
        *flag_above(
            "inconsistent",
            f"The time (ms) by which the load in air is {'late' if late > 0 else 'early'}",
            1e3 * abs(late),
            1e3 * (3 * timing_sd(experiment, channel)[0] + 4 * doubts["lag"].sd / abs(mass)),
            f"Add {1e3 * late:.3g} ms to channels.{channel}.delay.",
        ),
    ]
    part = Part(MASS, _mass_and_lag(experiment), {"mass": mass}, doubts)
    return Measured([part], flags=flags, late=late)


def _mass_and_lag(experiment: Experiment) -> TermsIn:
    setup, omega = experiment.setup, 2 * np.pi / experiment.waves.period

    def terms_in(flow: Flow) -> Terms:
        velocity = motion_at(flow, 0.0)[setup.axis == "z"] - setup.current * (setup.axis == "x")
        return acceleration_of(setup)(flow) | {"lag": omega**2 * velocity}

    return terms_in


def _fit(
    other: Experiment, channel: str, terms_in: TermsIn, cutoff: float | None = None
) -> tuple[LinearFit, dict[str, Uncertainty]]:
    load, kept = other.windowed(channel), other.waves.kept(other.windowed(channel))
    terms = other.history.sample(on_grid(other, channel, terms_in, other.history), load)
    if cutoff:
        smoothed = partial(lowpass, sample_rate=load.sample_rate, cutoff=cutoff, order=8)
        terms = {name: smoothed(term) for name, term in terms.items()}
        load = load.with_values(smoothed(load.values))
    terms, values = {name: term[kept] for name, term in terms.items()}, load.values[kept]
    fit = fit_load(terms, values)
    if other.setup.kind.is_periodic and other.waves.count >= 3 and isinstance(kept, slice):
        each = fit_each_wave(terms, values, fit, other.waves.edges(load))
        return fit, {name: error_of_mean(series) for name, series in each.items()}
    edges = np.linspace(0, values.size, _BLOCKS + 1).astype(np.intp)
    return fit, block_scatter(terms, values, fit, edges)


def _faults(other: Experiment, key: str) -> list[Flag]:
    return [
        flag._replace(hint=f"This is in {key}.")
        for flag in other.waves.flags
        if flag.name in _SPOILT_BY
    ]
