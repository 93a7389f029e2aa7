"""Coefficients that are a measured load over a scale of the flow: lift, and Iwata's steady pull."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.fit.channel_fit import ChannelFit
from flumeforce.analysis.fit.checks import is_resolved
from flumeforce.analysis.fit.declared import area_sd, flow_gain_sd, gain_sd
from flumeforce.analysis.fit.flow_errors import FlowErrors
from flumeforce.analysis.results.coefficient import Coefficient
from flumeforce.analysis.results.fit import FitResult
from flumeforce.arrays import Array
from flumeforce.fitting.uncertainty import Uncertainty, error_of_mean
from flumeforce.kinematics.flow import Flow
from flumeforce.loads.vertical import lift_term, near_bed_terms
from flumeforce.signals.series import Signal

_PULL_EXPONENT = 6  # the steady pull goes as the diameter to this power: Iwata's (30)


def with_lift(
    result: FitResult,
    experiment: Experiment,
    flow_errors: FlowErrors,
    name: str,
    load: Signal,
    each_peak: Array,
) -> FitResult:
    """Nishihira's (8). Irregular waves pair the highest third of the peaks with that of u."""
    setup, body = experiment.setup, experiment.body
    scale = 0.5 * setup.density * body.frontal_area(setup.depth) * experiment.flow.u_max**2
    if not setup.kind.is_periodic:
        each_peak = each_peak[each_peak >= np.quantile(each_peak, 2 / 3)]
    lift, budget = float(each_peak.mean() / scale), {}
    if each_peak.size > 1:
        budget = {
            "scatter": error_of_mean(each_peak / scale),
            **_gains(experiment, name, lift),
            "diameter": Uncertainty(lift * area_sd(experiment)),
            **_of_flow(flow_errors, lift, lambda flow: _peak(lift_term(body, flow, density=1.0))),
        }
    found = Coefficient(lift, budget)
    rms = load.values[experiment.waves.kept(load)].std()
    return replace(result, lift=found.trusted_if(is_resolved(found)), lift_rms=rms / scale)


def with_steady_pull(
    result: FitResult, experiment: Experiment, flow_errors: FlowErrors, fitted: ChannelFit
) -> FitResult:
    """Iwata's α. Its term is constant, so only a zero taken in still water can reveal it."""
    setup, name, load = experiment.setup, fitted.channel, fitted.load
    if not experiment.has_still_zero(name):
        note = f'near_bed_alpha needs still water at the start of channel "{name}".'
        return replace(result, notes=(*result.notes, note))
    terms_in = partial(near_bed_terms, experiment.body, density=setup.density)
    unit = experiment.history.evaluate(terms_in)["near_bed_steady"][0]
    alpha = fitted.fit.zero / unit
    # The zero and the mean each carry the channel's noise; the zero has a period of it at least.
    residual = load.values.std() * np.sqrt(max(1 - fitted.fit.r_squared, 0))
    samples = experiment.waves.period * load.sample_rate
    size_sd = _PULL_EXPONENT * setup.diameter_sd / experiment.body.diameter
    budget = {
        "scatter": Uncertainty(residual / abs(unit) * np.sqrt(1 / samples + 1 / load.values.size)),
        **_gains(experiment, name, alpha),
        "diameter": Uncertainty(abs(alpha) * size_sd),
        **_of_flow(flow_errors, alpha, lambda flow: terms_in(flow)["near_bed_steady"][0]),
    }
    return replace(result, steady_pull=Coefficient(alpha, budget))


def _gains(experiment: Experiment, name: str, value: float) -> dict[str, Uncertainty]:
    return {
        "load gain": Uncertainty(abs(value) * gain_sd(experiment, name)),
        "gauge gain": Uncertainty(2 * abs(value) * flow_gain_sd(experiment)),
    }


def _of_flow(
    flow_errors: FlowErrors, value: float, scale: Callable[[Flow], float]
) -> dict[str, Uncertainty]:
    def under(assumed: Flow, true: Flow) -> Array:
        return np.array([value * scale(assumed) / scale(true)])

    values = np.array([value])
    sources = [("depth", flow_errors.depth(values, under)), *flow_errors.sources(values, under)]
    return {source: part for source, (part,) in sources}


def _peak(cycle: Array) -> float:
    """Between the samples, so that it does not change with their phase."""
    return float(np.fft.irfft(np.fft.rfft(cycle), 16 * cycle.size).max() * 16)
