"""Peaks, harmonics and lift of every load channel: what needs no Morison fit."""

from dataclasses import replace
from functools import partial

import numpy as np

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.fit.channel_fit import ChannelFit
from flumeforce.analysis.fit.declared import area_sd, flow_gain_sd, gain_sd
from flumeforce.analysis.results.coefficient import Coefficient
from flumeforce.analysis.results.fit import FitResult, LoadStatistics, MeanCycle
from flumeforce.arrays import Array
from flumeforce.fitting.least_squares import fit_load
from flumeforce.fitting.uncertainty import Uncertainty, error_of_mean
from flumeforce.kinematics.flow import CYCLE_POINTS, motion_terms
from flumeforce.loads.vertical import near_bed_terms
from flumeforce.signals.filters import lowpass
from flumeforce.signals.harmonics import harmonics, mean_cycle
from flumeforce.signals.series import Signal
from flumeforce.signals.spectra import dominant_frequency

CYCLE_HARMONICS = 15
_INLINE, _ACROSS = ("force_x", "moment_y"), ("force_y", "force_z")


def with_peaks(result: FitResult, experiment: Experiment, fitted: list[ChannelFit]) -> FitResult:
    setup, statistics, cycles = experiment.setup, {}, {}
    for measures in (*_INLINE, *_ACROSS):
        names = setup.measuring(measures)
        if not names:
            continue
        name = str(setup.inline_load) if setup.inline_load in names else names[0]
        load = experiment.windowed(name)
        load = load.with_values(load.values - _true_zero(experiment, name, load, fitted))
        statistics[measures], each_peak, cycle = _statistics(experiment, measures, load)
        if cycle is not None:
            cycles[measures] = cycle
        if setup.body and measures == setup.body.lift_load:
            result = _with_lift(result, experiment, name, load, each_peak)
    for each in fitted:
        if "near_bed" in each.terms:
            result = _with_steady_pull(result, experiment, each)
    return replace(result, statistics=statistics, cycles=cycles)


def _statistics(
    experiment: Experiment, measures: str, load: Signal
) -> tuple[LoadStatistics, Array, MeanCycle | None]:
    """Also each wave's peak and, in regular waves, the mean cycle from the crest."""
    period, carrier, cycle = experiment.waves.period, experiment.history.carrier, None
    smooth = lowpass(load.values, load.sample_rate, CYCLE_HARMONICS / period, order=12)
    edges = experiment.waves.edges(load)
    each_peak = np.maximum.reduceat(np.abs(smooth[: edges[-1]]), edges[:-1])
    found = LoadStatistics(each_peak.mean() if carrier else np.abs(smooth).max())
    if carrier:
        amplitudes = harmonics(load, carrier, CYCLE_HARMONICS)
        cycle = MeanCycle(mean_cycle(amplitudes, CYCLE_POINTS), load.unit)
        found = found._replace(
            amplitude=abs(amplitudes[1]), repeating=float(cycle.values.var() / smooth.var())
        )
        # In-line loads repeat, so their mean cycle sheds the noise; lift need not repeat.
        if measures in _INLINE:
            found = found._replace(peak=np.abs(cycle.values).max())
    if each_peak.size > 1:
        found = found._replace(peak_sd=error_of_mean(each_peak).sd)
    if measures in _ACROSS:
        frequency = dominant_frequency(load, 16 * period)
        found = found._replace(rms=load.values.std(), frequency=frequency)
    return found, each_peak, cycle


def _has_still_zero(experiment: Experiment, name: str) -> bool:
    source = experiment.channels.conditioning[name].zero_source
    return source in ("none", "tare") or (source != "mean" and not experiment.setup.current)


def _true_zero(experiment: Experiment, name: str, load: Signal, fitted: list[ChannelFit]) -> float:
    """What the channel reads unloaded. Without still water, the fit finds it."""
    setup, history = experiment.setup, experiment.history
    if _has_still_zero(experiment, name) or setup.body is None:
        return 0.0
    for each in fitted:
        if each.channel == name:
            return each.fit.zero
    if setup.measures[name] != "force_z":
        return float(load.values.mean())
    # Pressure and lift on a dome go as u and u².
    on_grid = history.evaluate(partial(motion_terms, z=setup.reference_level, names=("u",)))
    u = history.sample(on_grid, load)
    return fit_load(u | {"u²": u["u"] ** 2}, load.values).zero


def _with_lift(
    result: FitResult, experiment: Experiment, name: str, load: Signal, each_peak: Array
) -> FitResult:
    """Nishihira's (8). Irregular waves pair the highest third of the peaks with that of u."""
    setup = experiment.setup
    area = experiment.body.frontal_area(setup.depth)
    scale = 0.5 * setup.density * area * experiment.flow.u_max**2
    if not setup.kind.is_periodic:
        each_peak = each_peak[each_peak >= np.quantile(each_peak, 2 / 3)]
    lift, budget = float(each_peak.mean() / scale), {}
    if each_peak.size > 1:
        budget = {
            "scatter": error_of_mean(each_peak / scale),
            "load gain": Uncertainty(lift * gain_sd(experiment, name)),
            "gauge gain": Uncertainty(2 * lift * flow_gain_sd(experiment)),
            "diameter": Uncertainty(lift * area_sd(experiment)),
        }
    return replace(result, lift=Coefficient(lift, budget), lift_rms=load.values.std() / scale)


def _with_steady_pull(result: FitResult, experiment: Experiment, fitted: ChannelFit) -> FitResult:
    """Iwata's α. Its term is constant, so only a zero taken in still water can reveal it."""
    name, load = fitted.channel, fitted.load
    if not _has_still_zero(experiment, name):
        note = f'near_bed_alpha needs still water at the start of channel "{name}".'
        return replace(result, notes=(*result.notes, note))
    terms_in = partial(near_bed_terms, experiment.body, density=experiment.setup.density)
    unit = experiment.history.evaluate(terms_in)["near_bed_steady"][0]
    alpha = fitted.fit.zero / unit
    # The zero and the mean each carry the channel's noise; the zero has a period of it at least.
    residual = load.values.std() * np.sqrt(max(1 - fitted.fit.r_squared, 0))
    samples = experiment.waves.period * load.sample_rate
    budget = {
        "scatter": Uncertainty(residual / abs(unit) * np.sqrt(1 / samples + 1 / load.values.size)),
        "load gain": Uncertainty(abs(alpha) * gain_sd(experiment, name)),
        "gauge gain": Uncertainty(2 * abs(alpha) * flow_gain_sd(experiment)),
    }
    return replace(result, steady_pull=Coefficient(alpha, budget))
