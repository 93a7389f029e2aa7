"""How far each fitted coefficient can be trusted, source by source."""

from collections.abc import Iterator
from dataclasses import replace
from math import hypot

import numpy as np

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.fit.carried import declared_on_grid
from flumeforce.analysis.fit.channel_fit import ChannelFit
from flumeforce.analysis.fit.declared import flow_gain_sd, gain_sd, position_sd, timing_sd
from flumeforce.analysis.fit.declared_parts import load_of
from flumeforce.analysis.fit.flow_errors import FlowErrors
from flumeforce.analysis.fit.mean_wave import STEP
from flumeforce.analysis.fit.scatter import scatter
from flumeforce.analysis.fit.scattering import scattering_delay
from flumeforce.analysis.fit.terms import grid_terms, on_grid, terms_of
from flumeforce.analysis.fit.unseen_seiche import unseen_seiche
from flumeforce.analysis.flow.history import FlowHistory
from flumeforce.analysis.results.coefficient import NOISE, Coefficient
from flumeforce.analysis.waves.beach import travel_time
from flumeforce.arrays import Array
from flumeforce.fitting.least_squares import fit_load
from flumeforce.fitting.uncertainty import (
    Uncertainty,
    one_sided,
    shift_uncertainty,
)
from flumeforce.kinematics.flow import Flow
from flumeforce.loads.morison import Terms, total_load
from flumeforce.signals.noise import white_noise

_NEGLIGIBLE_LATENESS = 2e-4  # s
_HARMLESS_NOISE = 2e-3  # of a velocimeter, over its signal
_NOISE_MARGIN = 1.4  # one draw of noise only stands for the record's, and a second dose pulls less

ByTerm = dict[str, Uncertainty]


def with_budgets(
    experiment: Experiment, fitted: ChannelFit, flow_errors: FlowErrors
) -> dict[str, Coefficient]:
    """The coefficients by term. One that is held has no budget, and on a bound no trust."""
    fit = fitted.fit
    sources = dict(_sources(experiment, fitted, flow_errors)) if fit.free else {}
    return {
        term: Coefficient(
            value,
            {name: parts[term] for name, parts in sources.items() if term in fit.free},
            term not in fit.on_bounds,
        )
        for term, value in fit.coefficients.items()
    }


def change_per_millisecond(fitted: ChannelFit, history: FlowHistory) -> dict[str, float]:
    """Of each free coefficient, if the load were recorded that much later."""
    later, earlier = (_refit(fitted, history, delay=step) for step in (1e-4, -1e-4))
    return {term: 5 * (later[term] - earlier[term]) for term in fitted.fit.free}


def _sources(
    experiment: Experiment, fitted: ChannelFit, flow_errors: FlowErrors
) -> Iterator[tuple[str, ByTerm]]:
    yield "scatter", scatter(fitted, experiment.setup.kind.is_periodic)
    yield from _shifts_in_time(experiment, fitted)
    if experiment.waves.sea_state and (
        seiche := unseen_seiche(fitted, experiment.waves.main_period)
    ):
        yield "seiche", seiche
    if late := scattering_delay(experiment):
        yield "scattering", _without_delay(fitted, experiment.history, late)
    load_sd, whole = gain_sd(experiment, fitted.channel), fitted.fit.coefficients
    if fitted.carried.declared:
        whole = _refit(fitted, experiment.history, taken_off=0.0)
    yield "load gain", {term: Uncertainty(abs(value) * load_sd) for term, value in whole.items()}
    yield from _carried_parts(experiment, fitted)
    yield from _altered_setups(experiment, fitted)
    yield from _other_flows(experiment, fitted, flow_errors)
    if experiment.setup.measured_kinematics:
        yield NOISE, _velocimeter_noise(experiment, fitted)


def _without_delay(fitted: ChannelFit, history: FlowHistory, late: float) -> ByTerm:
    """The interval reaches to the fit of a load whose inertia part came that much sooner."""
    values = fitted.fit.coefficients
    inertia = values["inertia"] * fitted.grid_terms["inertia"]
    shift = inertia - history.delayed(inertia, -late)
    sooner = _refit(fitted, history, taken_off=fitted.carried.declared_on_grid + shift)
    return {term: one_sided(sooner[term] - values[term]) for term in values}


def _shifts_in_time(experiment: Experiment, fitted: ChannelFit) -> Iterator[tuple[str, ByTerm]]:
    values, celerity = (
        fitted.fit.coefficients,
        experiment.flow.wavelength / experiment.waves.main_period,
    )
    for source, seconds in (
        ("timing", timing_sd(experiment, fitted.channel)[0]),
        ("gauge position", position_sd(experiment) / celerity),
        ("wave period", _lateness_from_period(experiment)),
    ):
        if seconds > 0:  # it is NaN without waves
            earlier, later = (
                _refit(fitted, experiment.history, delay=side) for side in (-seconds, seconds)
            )
            yield source, {t: shift_uncertainty(earlier[t], values[t], later[t]) for t in values}


def _lateness_from_period(experiment: Experiment) -> float:
    """The timing error (s) that a regular wave gathers on its way, if its period is slightly off."""
    setup, waves = experiment.setup, experiment.waves
    if not experiment.history.is_one_cycle:
        return 0.0
    distance = abs(float(np.mean([setup.x[name] for name in waves.sensors])))
    # The errors of the crossings between the first and the last cancel in the mean period.
    relative = waves.each.period.std() / waves.count / waves.period
    seconds = float(relative * travel_time(setup, waves.period, distance, 1))
    return seconds if seconds > _NEGLIGIBLE_LATENESS else 0.0


def _altered_setups(experiment: Experiment, fitted: ChannelFit) -> Iterator[tuple[str, ByTerm]]:
    setup, history, body = experiment.setup, experiment.history, experiment.body
    thinner = replace(setup, body=replace(body, diameter=body.diameter * (1 - STEP)))
    quicker = replace(setup, current=setup.current + STEP)
    # Each sd is in the unit of its step: relative, or m/s for the current.
    for source, sd, altered, gain in (
        (f"{setup.kind.sensor} gain", flow_gain_sd(experiment), setup, 1 - STEP),
        ("depth", setup.depth_sd / setup.depth, setup.deepened(1 + STEP), 1.0),
        ("diameter", setup.diameter_sd / body.diameter, thinner, None),
        ("current", 0.0 if setup.measured_kinematics else setup.current_sd, quicker, 1.0),
    ):
        if not sd:
            continue
        other = history
        if gain is not None:
            other = setup.kind.history(
                altered, experiment.channels, experiment.waves, experiment.flow, gain
            )
        terms = grid_terms(experiment, fitted.channel, altered, other)
        # The depth also sets the wavelength, and so the phase carried from the gauge.
        delay = other.lead - history.lead
        taken_off = declared_on_grid(experiment, fitted.channel, altered, other)
        moved = _refit(fitted, history, terms=terms, delay=delay, taken_off=taken_off)
        values = fitted.fit.coefficients
        yield source, {t: Uncertainty(abs(moved[t] - values[t]) / STEP * sd) for t in values}


def _carried_parts(experiment: Experiment, fitted: ChannelFit) -> Iterator[tuple[str, ByTerm]]:
    history, values, carried = experiment.history, fitted.fit.coefficients, fitted.carried
    for part in (own for own in carried.parts if own.doubts):
        terms = on_grid(experiment, fitted.channel, part.terms_in, history)
        changes = [
            _refit(fitted, history, taken_off=carried.declared_on_grid + doubt.sd * terms[name])
            for name, doubt in part.doubts.items()
        ]
        freedom = min(doubt.degrees_of_freedom for doubt in part.doubts.values())
        sds = {t: round(hypot(*(moved[t] - values[t] for moved in changes)), 12) for t in values}
        yield part.source, {term: Uncertainty(sd, freedom) for term, sd in sds.items()}


def _other_flows(
    experiment: Experiment, fitted: ChannelFit, flow_errors: FlowErrors
) -> Iterator[tuple[str, ByTerm]]:
    values, terms_in = (
        fitted.fit.coefficients,
        terms_of(experiment, fitted.channel, experiment.setup),
    )
    loads: dict[int, Array] = {}
    # Another record in the same waves holds the same reflection, but not the same sensor noise.
    parts = fitted.carried.declared if experiment.setup.kind.has_waves else fitted.carried.parts

    def carried(flow: Flow) -> Array | float:
        return load_of(parts)(flow)["carried"] if parts else 0.0

    def under(assumed: Flow, true: Flow) -> Array:
        if id(assumed) not in loads:
            loads[id(assumed)] = total_load(terms_in(assumed), values) + carried(assumed)
        load = loads[id(assumed)] - carried(true)
        return np.array(list(_fit_like(fitted, terms_in(true), load).values()))

    unexplained = 1 - fitted.fit.r_squared
    for source, found in flow_errors.sources(np.array(list(values.values())), under, unexplained):
        yield source, dict(zip(values, found, strict=True))


def _velocimeter_noise(experiment: Experiment, fitted: ChannelFit) -> ByTerm:
    """Noise in the terms pulls a fit towards zero. Adding as much again shows how far."""
    setup, channels, values = experiment.setup, experiment.channels, fitted.fit.coefficients
    rng, doses = np.random.default_rng(0), {}
    for name in setup.velocimeter_channels:
        inside = experiment.windowed(name).values
        if (noise := white_noise(inside)) > _HARMLESS_NOISE * inside.std():
            doses[name] = rng.normal(0, noise, channels.signals[name].values.size)
    if not doses:
        return dict.fromkeys(values, Uncertainty(0.0))

    def with_dose(sign: int) -> dict[str, float]:
        signals = dict(channels.signals)
        for name, dose in doses.items():
            signals[name] = signals[name].with_values(signals[name].values + sign * dose)
        noisier = replace(channels, signals=signals)
        other = setup.kind.history(setup, noisier, experiment.waves, experiment.flow)
        terms = grid_terms(experiment, fitted.channel, setup, other)
        return _refit(fitted, experiment.history, terms=terms)

    # What the dose shares with the record by chance cancels between its two signs.
    up, down = with_dose(1), with_dose(-1)
    pulls = {term: value - (up[term] + down[term]) / 2 for term, value in values.items()}
    return {term: one_sided(_NOISE_MARGIN * pull) for term, pull in pulls.items()}


def _refit(
    fitted: ChannelFit,
    history: FlowHistory,
    *,
    terms: Terms | None = None,
    delay: float = 0.0,
    taken_off: Array | float | None = None,
) -> dict[str, float]:
    """The coefficients if the load came later, or had other terms or another part taken off."""
    carried = fitted.carried.declared_on_grid
    load = history.delayed(total_load(fitted.grid_terms, fitted.fit.coefficients) + carried, delay)
    load = load - (carried if taken_off is None else taken_off)
    series = history.counted({**(terms or fitted.grid_terms), "load": load})
    load = series.pop("load")
    return _fit_like(fitted, series, load)


def _fit_like(fitted: ChannelFit, terms: Terms, load: Array) -> dict[str, float]:
    held = {term: (fitted.fit.coefficients[term],) * 2 for term in fitted.fit.held}
    return fit_load(terms, load, limits=held).coefficients
