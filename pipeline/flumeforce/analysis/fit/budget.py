"""How far each fitted coefficient can be trusted, source by source."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.fit.channel_fit import ChannelFit, grid_terms
from flumeforce.analysis.fit.declared import flow_gain_sd, gain_sd, position_sd, timing_sd
from flumeforce.analysis.flow.history import FlowHistory
from flumeforce.analysis.results.coefficient import Coefficient
from flumeforce.fitting.least_squares import fit_load
from flumeforce.fitting.uncertainty import (
    Uncertainty,
    block_scatter,
    error_of_mean,
    shift_uncertainty,
)
from flumeforce.loads.morison import Terms, total_load

_STEP = 1e-3  # relative, for sensitivities
_FEWEST_BLOCKS = 8

ByTerm = dict[str, Uncertainty]


def with_budgets(experiment: Experiment, fitted: ChannelFit) -> dict[str, Coefficient]:
    """The coefficients by term. One that is held has no budget."""
    fit = fitted.fit
    sources = dict(_sources(experiment, fitted)) if fit.free else {}
    return {
        term: Coefficient(
            value, {name: parts[term] for name, parts in sources.items() if term in fit.free}
        )
        for term, value in fit.coefficients.items()
    }


def change_per_millisecond(fitted: ChannelFit, history: FlowHistory) -> dict[str, float]:
    """Of each free coefficient, if the load were recorded that much later."""
    later, earlier = (_refit(fitted, history, delay=step) for step in (1e-4, -1e-4))
    return {term: 5 * (later[term] - earlier[term]) for term in fitted.fit.free}


def _sources(experiment: Experiment, fitted: ChannelFit) -> Iterator[tuple[str, ByTerm]]:
    yield "scatter", _scatter(fitted, experiment.setup.kind.is_periodic)
    yield from _shifts_in_time(experiment, fitted)
    load_sd, values = gain_sd(experiment, fitted.channel), fitted.fit.coefficients
    yield "load gain", {term: Uncertainty(abs(value) * load_sd) for term, value in values.items()}
    yield from _altered_setups(experiment, fitted)


def _scatter(fitted: ChannelFit, is_periodic: bool) -> ByTerm:
    """From whole waves: the residual is too correlated for single samples to count."""
    count, edges = fitted.edges.size - 1, fitted.edges
    if is_periodic and count >= 3:
        return {term: error_of_mean(fitted.each_wave[term]) for term in fitted.fit.free}
    if count < _FEWEST_BLOCKS:
        edges = np.linspace(0, fitted.load.values.size, _FEWEST_BLOCKS + 1).astype(np.intp)
    return block_scatter(fitted.terms, fitted.load.values, fitted.fit, edges)


def _shifts_in_time(experiment: Experiment, fitted: ChannelFit) -> Iterator[tuple[str, ByTerm]]:
    setup, values = experiment.setup, fitted.fit.coefficients
    celerity = experiment.flow.wavelength / experiment.waves.main_period
    for source, seconds in (
        ("timing", timing_sd(setup, fitted.channel)[0]),
        ("gauge position", position_sd(setup) / celerity),
    ):
        if seconds:
            earlier, later = (
                _refit(fitted, experiment.history, delay=side) for side in (-seconds, seconds)
            )
            yield source, {t: shift_uncertainty(earlier[t], values[t], later[t]) for t in values}


def _altered_setups(experiment: Experiment, fitted: ChannelFit) -> Iterator[tuple[str, ByTerm]]:
    setup, history, body = experiment.setup, experiment.history, experiment.body
    thinner = replace(setup, body=replace(body, diameter=body.diameter * (1 - _STEP)))
    for source, relative_sd, altered, gain in (
        ("gauge gain", flow_gain_sd(experiment), setup, 1 - _STEP),
        ("depth", setup.depth_sd / setup.depth, setup.deepened(1 + _STEP), 1.0),
        ("diameter", setup.diameter_sd / body.diameter, thinner, None),
    ):
        if not relative_sd:
            continue
        other = history
        if gain is not None:
            other = setup.kind.history(
                altered, experiment.channels, experiment.waves, experiment.flow, gain
            )
        terms = grid_terms(experiment, fitted.channel, altered, other)
        # The depth also sets the wavelength, and so the phase carried from the gauge.
        moved = _refit(fitted, history, terms=terms, delay=other.lead - history.lead)
        yield (
            source,
            {
                term: Uncertainty(abs(moved[term] - value) / _STEP * relative_sd)
                for term, value in fitted.fit.coefficients.items()
            },
        )


def _refit(
    fitted: ChannelFit, history: FlowHistory, *, terms: Terms | None = None, delay: float = 0.0
) -> dict[str, float]:
    """The coefficients that the fitted load would give if it came later, or with other terms."""
    values = fitted.fit.coefficients
    load = history.delayed(total_load(fitted.grid_terms, values), delay)
    series = history.counted({**(terms or fitted.grid_terms), "load": load})
    load = series.pop("load")
    held = {term: (values[term], values[term]) for term in fitted.fit.held}
    return fit_load(series, load, limits=held).coefficients
