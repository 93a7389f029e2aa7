"""What can be had of a regular load without its phase against the waves."""

from dataclasses import replace

import numpy as np

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.fit.declared import flow_gain_sd, gain_sd
from flumeforce.analysis.fit.peaks import CYCLE_HARMONICS
from flumeforce.analysis.fit.real_flume import WaveErrors
from flumeforce.analysis.fit.terms import grid_terms, terms_of
from flumeforce.analysis.flags import flag_above
from flumeforce.analysis.results.coefficient import Coefficient
from flumeforce.analysis.results.fit import FitResult, LoadStatistics, MeanCycle
from flumeforce.analysis.waves.steady_part import steady_part
from flumeforce.arrays import Array
from flumeforce.fitting.uncertainty import Uncertainty, error_of_mean, one_sided
from flumeforce.kinematics.flow import CYCLE_POINTS, Flow
from flumeforce.signals.harmonics import cycle_amplitudes, mean_cycle, track_carrier

_LARGEST_DRAG = 2.0  # the C_D that the amplitude may hide
_MOST_HIDDEN = 0.15  # the share of the amplitude's coefficient that this drag may be
_SAME_PERIOD = 0.05


def with_amplitude_coefficient(result: FitResult, experiment: Experiment) -> FitResult:
    """Beside a fit that has the phase: the C_M that alone would give the load's first harmonic."""
    setup, name = experiment.setup, experiment.setup.inline_load
    if not (result.details and result.details.cycle_terms and name):
        return result
    drag, inertia = (_first_harmonic(term) for term in result.details.cycle_terms.values())
    value = result.statistics[setup.measures[name]].amplitude / inertia
    hidden = _without_drag(value, drag / inertia) - value
    return replace(
        result, amplitude_inertia=Coefficient(value).trusted_if(-hidden < _MOST_HIDDEN * value)
    )


def with_own_steady_part(result: FitResult, experiment: Experiment) -> FitResult:
    """The in-line load's amplitude and peak from where it is steady itself, and C_M from them."""
    setup, name = experiment.setup, experiment.setup.inline_load
    if name is None:
        return result
    load = experiment.channels.signals[name]
    lost = tuple(f for f in experiment.channels.faults if f.lost and f.channel == name)
    # The load stands in for the gauge, so its phase too is lost across a long gap.
    alone = replace(setup, window=None, inline_load=None, measures={}, lost=lost)
    part = steady_part(alone, {name: load}, name, load.start, load.end)
    load, period = load.between(part.start, part.end), float(part.waves.period.mean())
    carrier, amplitudes = track_carrier(load, period, CYCLE_HARMONICS)
    middles = carrier.phase(part.waves.start + part.waves.period / 2)
    each = np.abs(
        cycle_amplitudes(carrier.phase(load.times), load.values - load.values.mean(), middles)
    )
    scatter = error_of_mean(each / each.mean()) if each.size > 1 else Uncertainty(0.0)
    cycle, measures = (
        MeanCycle(mean_cycle(amplitudes, CYCLE_POINTS), load.unit),
        setup.measures[name],
    )
    peak = float(np.abs(cycle.values).max())
    found = LoadStatistics(peak, peak * scatter.sd, float(abs(amplitudes[1])))
    flags = flag_above(
        "inconsistent",
        "The relative difference between the load's period and the waves'",
        abs(period / experiment.waves.period - 1),
        _SAME_PERIOD,
        "Check the sample rates, and that the two files are of one run.",
    )
    note = f'Channel "{name}" is steady from {part.start:.4g} to {part.end:.4g} s on its own clock.'
    result = replace(
        result,
        statistics={**result.statistics, measures: found},
        flags=(*result.flags, *flags),
        notes=(*result.notes, note),
    )
    if setup.body is None or not experiment.history.is_one_cycle:
        return result
    return replace(
        result, amplitude_inertia=_coefficient(experiment, name, found.amplitude, scatter)
    )


def _coefficient(
    experiment: Experiment, name: str, amplitude: float, scatter: Uncertainty
) -> Coefficient:
    setup, body, heights = experiment.setup, experiment.body, experiment.waves.each.height
    terms, terms_in = (
        grid_terms(experiment, name, setup, experiment.history),
        terms_of(experiment, name, setup),
    )
    drag, inertia = _first_harmonic(terms["drag"]), _first_harmonic(terms["inertia"])
    value = amplitude / inertia

    def under(assumed: Flow, true: Flow) -> Array:
        before, after = (_first_harmonic(terms_in(flow)["inertia"]) for flow in (assumed, true))
        return np.array([value * before / after])

    waves_sd = error_of_mean(heights / heights.mean()).sd if heights.size > 1 else 0.0
    hidden = _without_drag(value, drag / inertia) - value
    budget = {
        "scatter": scatter._replace(sd=value * float(np.hypot(scatter.sd, waves_sd))),
        "load gain": Uncertainty(value * gain_sd(experiment, name)),
        "gauge gain": Uncertainty(value * flow_gain_sd(experiment)),
        "diameter": Uncertainty(
            value * (body.area_exponent + 1) * setup.diameter_sd / body.diameter
        ),
        "drag in the amplitude": one_sided(hidden),
    }
    budget |= {
        source: part for source, (part,) in WaveErrors(experiment).sources(np.array([value]), under)
    }
    return Coefficient(value, budget).trusted_if(-hidden < _MOST_HIDDEN * value)


def _first_harmonic(cycle: Array) -> float:
    return float(2 * abs(np.fft.rfft(cycle)[1]) / cycle.size)


def _without_drag(value: float, drag_over_inertia: float) -> float:
    return float(np.sqrt(max(value**2 - (_LARGEST_DRAG * drag_over_inertia) ** 2, 0.0)))
