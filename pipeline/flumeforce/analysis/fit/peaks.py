"""Peaks, harmonics and lift of every load channel: what needs no Morison fit."""

from dataclasses import replace
from functools import partial

import numpy as np

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.fit.channel_fit import ChannelFit
from flumeforce.analysis.fit.flow_errors import FlowErrors
from flumeforce.analysis.fit.lift import with_lift, with_steady_pull
from flumeforce.analysis.results.fit import FitResult, LoadStatistics, MeanCycle
from flumeforce.arrays import Array
from flumeforce.fitting.least_squares import fit_load
from flumeforce.fitting.uncertainty import error_of_mean
from flumeforce.kinematics.flow import CYCLE_POINTS, motion_terms
from flumeforce.signals.filters import lowpass
from flumeforce.signals.harmonics import harmonics, mean_cycle
from flumeforce.signals.series import Signal
from flumeforce.signals.spectra import dominant_frequency

CYCLE_HARMONICS = 15
_INLINE, _ACROSS = ("force_x", "moment_y"), ("force_y", "force_z")


def with_peaks(
    result: FitResult, experiment: Experiment, flow_errors: FlowErrors, fitted: list[ChannelFit]
) -> FitResult:
    setup, statistics, cycles = experiment.setup, {}, {}
    for measures in (*_INLINE, *_ACROSS):
        names = [
            name
            for name in setup.measuring(measures)
            if name == setup.inline_load or name not in setup.sleeves
        ]
        if not names:
            continue
        name = str(setup.inline_load) if setup.inline_load in names else names[0]
        load = experiment.windowed(name)
        level = _not_the_water(name, fitted) + _true_zero(experiment, name, load, fitted)
        load = load.with_values(load.values - level)
        statistics[measures], each_peak, cycle = _statistics(experiment, measures, load)
        if cycle is not None:
            cycles[measures] = cycle
        if setup.body and measures == setup.body.lift_load and name != setup.inline_load:
            result = with_lift(result, experiment, flow_errors, name, load, each_peak)
    for each in fitted:
        if "near_bed" in each.terms:
            result = with_steady_pull(result, experiment, flow_errors, each)
    return replace(result, statistics=statistics, cycles=cycles)


def _statistics(
    experiment: Experiment, measures: str, load: Signal
) -> tuple[LoadStatistics, Array, MeanCycle | None]:
    """Also each wave's peak and, in regular waves, the mean cycle from the crest."""
    period, carrier, cycle = experiment.waves.period, experiment.history.carrier, None
    smooth = lowpass(load.values, load.sample_rate, CYCLE_HARMONICS / period, order=12)
    edges, kept = experiment.waves.edges(load), experiment.waves.kept(load)
    if not isinstance(kept, slice):
        smooth *= kept
    each_peak = np.maximum.reduceat(np.abs(smooth[: edges[-1]]), edges[:-1])
    found = LoadStatistics(each_peak.mean() if carrier else np.abs(smooth).max())
    if carrier:
        amplitudes = harmonics(load, carrier, CYCLE_HARMONICS, kept)
        cycle = MeanCycle(mean_cycle(amplitudes, CYCLE_POINTS), load.unit)
        found = found._replace(
            amplitude=abs(amplitudes[1]), repeating=float(cycle.values.var() / smooth[kept].var())
        )
        # In-line loads repeat, so their mean cycle sheds the noise; lift need not repeat.
        if measures in _INLINE:
            found = found._replace(peak=np.abs(cycle.values).max())
    if each_peak.size > 1:
        found = found._replace(peak_sd=error_of_mean(each_peak).sd)
    if measures in _ACROSS:
        frequency = dominant_frequency(load, 16 * period)
        found = found._replace(rms=load.values[kept].std(), frequency=frequency)
    return found, each_peak, cycle


def _not_the_water(name: str, fitted: list[ChannelFit]) -> Array | float:
    """What the channel `name` carries besides the water's load on the body."""
    for each in fitted:
        if each.channel == name and each.carried.parts:
            return each.carried.at_samples + each.unfelt * each.terms["inertia"]
    return 0.0


def _true_zero(experiment: Experiment, name: str, load: Signal, fitted: list[ChannelFit]) -> float:
    """What the channel reads unloaded. Without still water, the fit finds it."""
    setup, history = experiment.setup, experiment.history
    if experiment.has_still_zero(name) or setup.body is None:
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
