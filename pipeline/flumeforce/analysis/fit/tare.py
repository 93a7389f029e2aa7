"""The tare load that another run of the same rig shows: a run in air, or one of the bare support."""

from collections.abc import Mapping, Sequence
from functools import partial
from math import hypot
from typing import NamedTuple

import numpy as np

from flumeforce.analysis.channels import AIR, BARE
from flumeforce.analysis.fit.steady import mean_coefficient, unit_drag
from flumeforce.analysis.fit.terms import MASS, SUPPORT, Loading, Part, TermsIn, loading_of
from flumeforce.analysis.results.loads import RunInAir
from flumeforce.analysis.run import RunAnalysis
from flumeforce.analysis.setup import Setup
from flumeforce.arrays import Array
from flumeforce.fitting.least_squares import LinearFit, fit_each_wave, fit_load
from flumeforce.fitting.uncertainty import Uncertainty, block_scatter, error_of_mean
from flumeforce.kinematics.flow import CYCLE_POINTS, Flow, cycle_phases
from flumeforce.kinematics.uniform import on_axis
from flumeforce.loads.morison import Terms, total_load
from flumeforce.signals.filters import lowpass
from flumeforce.signals.harmonics import harmonics, mean_cycle
from flumeforce.signals.series import Signal

_BLOCKS, _HARMONICS = 8, 12
# How far a support's coefficients may change, relatively, with the flow's speed and period.
_PER_SPEED, _PER_PERIOD = 0.2, 1.0
_FIRST_ONLY = 1.6  # times the frequency; the higher harmonics of an acceleration are the noisiest


class MeasuredTare(NamedTuple):
    """Its sensors' gains and timing are the run's own, so their errors cancel in it."""

    parts: Sequence[Part] = ()
    residual: Array | float = 0.0  # what they leave of its mean cycle, at the load's samples
    in_air: RunInAir | None = None


def measured_tare(run: RunAnalysis, loading: Loading, channel: str) -> MeasuredTare:
    if (air := run.tare_runs.get(AIR)) and channel == run.setup.inline_load:
        return _from_air(run, air, channel)
    if not (bare := run.tare_runs.get(BARE)):
        return MeasuredTare()
    if run.setup.kind.has_cycles:
        return _from_bare_support(run, bare, channel, loading.body_terms_in(channel))
    if channel != run.setup.inline_load:
        return MeasuredTare()
    drag, scatter = mean_coefficient(bare, channel, unit_drag(loading_of(bare), channel))
    terms_in = loading.body_terms_in(channel)
    return MeasuredTare([_support(run, bare, terms_in, {"drag": drag}, {"drag": scatter})])


def tare_at_samples(
    loading: Loading, channel: str, tare: MeasuredTare, load: Signal
) -> Array | float:
    """The whole tare load, declared and measured, at the samples of `load`."""
    history, total = loading.history, loading.declared_tare(channel)
    if tare.parts:
        lag = tare.in_air.lag if tare.in_air else 0.0
        total = total + history.delayed(np.asarray(loading.load_of(channel, tare.parts)), lag)
    if isinstance(total, float):
        return total
    return history.sample({"tare": total}, load)["tare"] + tare.residual


def mismatch(run: RunAnalysis, bare: RunAnalysis) -> tuple[float, float]:
    """The relative differences of the bare support's u_max and period from the run's."""
    period = float(np.nan_to_num(abs(bare.window.period / run.window.period - 1)))
    return abs(bare.flow.u_max / run.flow.u_max - 1), period


def _support(
    run: RunAnalysis,
    bare: RunAnalysis,
    terms_in: TermsIn,
    values: Mapping[str, float],
    scatter: Mapping[str, Uncertainty],
) -> Part:
    """Its coefficients are uncertain by their scatter, and by being used in another flow."""
    speed, period = mismatch(run, bare)
    share = hypot(_PER_SPEED * speed, _PER_PERIOD * period)
    uncertainties = {
        term: part._replace(sd=hypot(part.sd, share * values[term]))
        for term, part in scatter.items()
    }
    return Part(SUPPORT, terms_in, values, uncertainties)


def _from_bare_support(
    run: RunAnalysis, bare: RunAnalysis, channel: str, terms_in: TermsIn
) -> MeasuredTare:
    """The body's own terms scale it to this run's flow; their residual is matched by phase."""
    fit, scatter, residual = _fit(bare, channel, terms_in)
    parts = [_support(run, bare, terms_in, fit.coefficients, scatter)]
    if not ((theirs := bare.history.phase) and (ours := run.history.phase)):
        return MeasuredTare(parts)
    amplitudes = harmonics(residual, theirs, _HARMONICS, bare.window.kept(residual))
    amplitudes[0] *= bare.has_still_zero(channel)
    cycle = mean_cycle(amplitudes, CYCLE_POINTS) * (run.flow.u_max / bare.flow.u_max) ** 2
    phase = ours.at(run.windowed(channel).times)
    return MeasuredTare(parts, np.interp(phase, cycle_phases(), cycle, period=2 * np.pi))


def _from_air(run: RunAnalysis, air: RunAnalysis, channel: str) -> MeasuredTare:
    """A load in air is all inertia, so any of it that is in phase with the velocity is a lag."""
    terms_in = _mass_and_lag(air.setup, air.window.period)
    fit, scatter, _ = _fit(air, channel, terms_in, cutoff=_FIRST_ONLY / air.window.period)
    mass = fit.coefficients["mass"]
    in_air = RunInAir(mass, fit.coefficients["lag"] / mass, scatter["lag"].sd / abs(mass))
    part = Part(MASS, _mass_and_lag(run.setup, run.window.period), {"mass": mass}, scatter)
    return MeasuredTare([part], in_air=in_air)


def _mass_and_lag(setup: Setup, period: float) -> TermsIn:
    def terms_in(flow: Flow) -> Terms:
        velocity, acceleration = on_axis(flow, setup.axis)
        oscillating = velocity - setup.medium.current * (setup.axis == "x")
        return {"mass": acceleration, "lag": (2 * np.pi / period) ** 2 * oscillating}

    return terms_in


def _fit(
    other: RunAnalysis, channel: str, terms_in: TermsIn, cutoff: float | None = None
) -> tuple[LinearFit, dict[str, Uncertainty], Signal]:
    """Also the scatter of each coefficient, and the residual."""
    load = other.windowed(channel)
    kept = other.window.kept(load)
    terms = other.history.sample(loading_of(other).on_grid(channel, terms_in), load)
    if cutoff:
        smoothed = partial(lowpass, sample_rate=load.sample_rate, cutoff=cutoff, order=8)
        terms = {name: smoothed(term) for name, term in terms.items()}
        load = load.with_values(smoothed(load.values))
    counted, values = {name: term[kept] for name, term in terms.items()}, load.values[kept]
    fit = fit_load(counted, values)
    residual = load.with_values(load.values - total_load(terms, fit.coefficients))
    if other.setup.kind.is_periodic and other.window.count >= 3 and isinstance(kept, slice):
        each = fit_each_wave(terms, values, fit, other.window.edges(load))
        return fit, {name: error_of_mean(series) for name, series in each.items()}, residual
    edges = np.linspace(0, values.size, _BLOCKS + 1).astype(np.intp)
    return fit, block_scatter(counted, values, fit, edges), residual
