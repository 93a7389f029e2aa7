"""What another record of the same rig shows that its load cell carries."""

from collections.abc import Sequence
from functools import partial
from math import hypot
from typing import NamedTuple

import numpy as np

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.fit.declared import timing_sd
from flumeforce.analysis.fit.declared_parts import MASS, SUPPORT, Part
from flumeforce.analysis.fit.terms import TermsIn, on_grid, terms_of
from flumeforce.analysis.flags import Flag, flag_above, flag_below
from flumeforce.analysis.results.channels import AIR, BARE
from flumeforce.arrays import Array
from flumeforce.fitting.least_squares import LinearFit, fit_each_wave, fit_load
from flumeforce.fitting.uncertainty import Uncertainty, block_scatter, error_of_mean
from flumeforce.kinematics.flow import CYCLE_POINTS, Flow, cycle_phases
from flumeforce.kinematics.uniform import on_axis
from flumeforce.loads.morison import Terms, total_load
from flumeforce.signals.filters import lowpass
from flumeforce.signals.harmonics import harmonics, mean_cycle
from flumeforce.signals.series import Signal

_SPOILT_BY = ("clipped", "gaps", "spikes", "unsteady", "unsynchronised")
_BLOCKS, _HARMONICS = 8, 12
_SAME_SPEED, _SAME_PERIOD = 0.2, 0.05
# How far a support's coefficients may change, relatively, with the flow's speed and period.
_PER_SPEED, _PER_PERIOD = 0.2, 1.0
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
    if bare := experiment.bare:
        return _from_bare_support(experiment, bare, channel)
    return Measured()


def mismatch(experiment: Experiment, bare: Experiment) -> tuple[float, list[Flag]]:
    """The relative uncertainty of scaling the bare support's load to this run, and any flags."""
    speed = abs(bare.flow.u_max / experiment.flow.u_max - 1)
    period = float(np.nan_to_num(abs(bare.waves.period / experiment.waves.period - 1)))
    measure, hint = "The relative difference of {} in support.record", "Repeat the run's own flow."
    flags = [
        *_faults(bare, BARE),
        *flag_above("inconsistent", measure.format("u_max"), speed, _SAME_SPEED, hint),
        *flag_above("inconsistent", measure.format("the period"), period, _SAME_PERIOD, hint),
    ]
    return hypot(_PER_SPEED * speed, _PER_PERIOD * period), flags


def _from_bare_support(experiment: Experiment, bare: Experiment, channel: str) -> Measured:
    """The body's own terms scale it to this run's flow; what they leave is matched by phase."""
    terms_in = terms_of(experiment, channel, experiment.setup)
    fit, scatter, left = _fit(bare, channel, terms_in)
    share, flags = mismatch(experiment, bare)
    doubts = {
        term: own._replace(sd=hypot(own.sd, share * fit.coefficients[term]))
        for term, own in scatter.items()
    }
    part, rest = Part(SUPPORT, terms_in, fit.coefficients, doubts), np.zeros(1)
    if (theirs := bare.history.carrier) and (ours := experiment.history.carrier):
        amplitudes = harmonics(left, theirs, _HARMONICS, bare.waves.kept(left))
        amplitudes[0] *= bare.has_still_zero(channel)
        cycle = (
            mean_cycle(amplitudes, CYCLE_POINTS) * (experiment.flow.u_max / bare.flow.u_max) ** 2
        )
        phase = ours.phase(experiment.windowed(channel).times)
        rest = np.interp(phase, cycle_phases(), cycle, period=2 * np.pi)
    return Measured([part], rest, flags)


def _from_air(experiment: Experiment, air: Experiment, channel: str) -> Measured:
    """A load in air is all inertia, so any of it that is in phase with the velocity is a lag."""
    fit, doubts, _ = _fit(air, channel, _mass_and_lag(air), cutoff=_FIRST_ONLY / air.waves.period)
    mass, late = fit.coefficients["mass"], fit.coefficients["lag"] / fit.coefficients["mass"]
    flags = [
        *_faults(air, AIR),
        *flag_above(
            "inconsistent",
            f"The time (ms) by which the load in air is {'late' if late > 0 else 'early'}",
            1e3 * abs(late),
            1e3 * (3 * timing_sd(experiment, channel)[0] + 4 * doubts["lag"].sd / abs(mass)),
            f"If the load passed a filter, declare channels.{channel}.amplifier; if not, add "
            f"{1e3 * late:.3g} ms to its delay. Friction or water on the cell looks like a lag too.",
        ),
    ]
    if experiment.setup.measures[channel] != "moment_y":  # whose lever may have either sign
        flags += flag_below("reversed_sign", "The mass that the run in air shows", mass, 0.0)
    part = Part(MASS, _mass_and_lag(experiment), {"mass": mass}, doubts)
    return Measured([part], flags=flags, late=late)


def _mass_and_lag(experiment: Experiment) -> TermsIn:
    setup, omega = experiment.setup, 2 * np.pi / experiment.waves.period

    def terms_in(flow: Flow) -> Terms:
        velocity, acceleration = on_axis(flow, setup.axis)
        swing = velocity - setup.current * (setup.axis == "x")
        return {"mass": acceleration, "lag": omega**2 * swing}

    return terms_in


def _fit(
    other: Experiment, channel: str, terms_in: TermsIn, cutoff: float | None = None
) -> tuple[LinearFit, dict[str, Uncertainty], Signal]:
    """Also the scatter of each coefficient, and what the terms leave of the load."""
    load, kept = other.windowed(channel), other.waves.kept(other.windowed(channel))
    terms = other.history.sample(on_grid(other, channel, terms_in, other.history), load)
    if cutoff:
        smoothed = partial(lowpass, sample_rate=load.sample_rate, cutoff=cutoff, order=8)
        terms = {name: smoothed(term) for name, term in terms.items()}
        load = load.with_values(smoothed(load.values))
    counted, values = {name: term[kept] for name, term in terms.items()}, load.values[kept]
    fit = fit_load(counted, values)
    left = load.with_values(load.values - total_load(terms, fit.coefficients))
    if other.setup.kind.is_periodic and other.waves.count >= 3 and isinstance(kept, slice):
        each = fit_each_wave(terms, values, fit, other.waves.edges(load))
        return fit, {name: error_of_mean(series) for name, series in each.items()}, left
    edges = np.linspace(0, values.size, _BLOCKS + 1).astype(np.intp)
    return fit, block_scatter(counted, values, fit, edges), left


def _faults(other: Experiment, key: str) -> list[Flag]:
    return [
        flag._replace(hint=f"This is in {key}.")
        for flag in other.waves.flags
        if flag.name in _SPOILT_BY
    ]
