"""One load channel fitted by least squares, before its uncertainty is known."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.flow.history import FlowHistory
from flumeforce.analysis.setup import FitSetup
from flumeforce.arrays import IndexArray
from flumeforce.fitting.least_squares import LinearFit, fit_each_wave, fit_load
from flumeforce.kinematics.flow import Flow
from flumeforce.loads.morison import Terms
from flumeforce.loads.vertical import near_bed_terms, near_surface_terms
from flumeforce.signals.series import Signal


@dataclass(frozen=True)
class ChannelFit:
    channel: str
    load: Signal  # in the window
    grid_terms: Terms  # on the grid of the flow's history
    terms: Terms  # at the load's samples
    fit: LinearFit
    edges: IndexArray  # the samples at which the waves begin, and the last one ends
    each_wave: Terms


def fitted_channels(setup: FitSetup) -> tuple[str | None, str | None, str | None]:
    """The in-line load, a moment beside it and the vertical force, where the body has them."""
    if setup.body is None:
        return None, None, None
    moment, vertical = (
        setup.first(load) if load in setup.body.morison_loads else None
        for load in ("moment_y", "force_z")
    )
    knows_w = not setup.measured_kinematics or setup.first("velocity_z")
    return (
        setup.inline_load,
        None if moment == setup.inline_load else moment,
        vertical if knows_w else None,
    )


def fit_channel(experiment: Experiment, channel: str) -> ChannelFit:
    setup, history, load = experiment.setup, experiment.history, experiment.windowed(channel)
    on_grid = grid_terms(experiment, channel, setup, history)
    terms = history.sample(on_grid, load)
    is_vertical = setup.measures[channel] == "force_z"
    limits = setup.vertical_limits if is_vertical else setup.inline_limits
    kept = experiment.waves.kept(load)
    fit = fit_load({k: term[kept] for k, term in terms.items()}, load.values[kept], limits=limits)
    if not isinstance(kept, slice):  # with no load and no flow, lost waves add nothing to any sum
        terms = {k: term * kept for k, term in terms.items()}
        load = load.with_values(np.where(kept, load.values, fit.zero))
    edges, heights = experiment.waves.edges(load), experiment.waves.each.height
    each_wave = fit_each_wave(terms, load.values, fit, edges)
    if history.is_one_cycle:
        # The terms are the mean wave's; each wave's own are these, scaled.
        for term in fit.free:
            each_wave[term] /= (heights / heights.mean()) ** _height_power(term, experiment)
    return ChannelFit(channel, load, on_grid, terms, fit, edges, each_wave)


def grid_terms(
    experiment: Experiment, channel: str, setup: FitSetup, history: FlowHistory
) -> Terms:
    """The terms as the channel would report them. `setup` and `history` may be altered ones."""
    terms = history.evaluate(terms_of(experiment, channel, setup))
    cutoff = experiment.channels.conditioning[channel].lowpass
    return {k: history.lowpassed(v, cutoff) for k, v in terms.items()} if cutoff else terms


def terms_of(experiment: Experiment, channel: str, setup: FitSetup) -> Callable[[Flow], Terms]:
    """What gives the channel's terms in any flow."""
    body, measures, density = setup.body, setup.measures[channel], setup.density
    assert body
    boundary = _felt_boundary(experiment) if measures == "force_z" else "none"

    def terms_in(flow: Flow) -> Terms:
        terms = body.terms(flow, measures, density=density, pivot=setup.pivots[channel] or 0.0)
        if boundary == "bed":
            # The steady term is one with the zero level, and is read from that afterwards.
            terms["near_bed"] = near_bed_terms(body, flow, density=density)["near_bed_double"]
        elif boundary == "surface":
            terms |= near_surface_terms(body, flow, density=density)
        return terms

    return terms_in


def _felt_boundary(experiment: Experiment) -> str:
    setup, trough = experiment.setup, experiment.waves.each.trough.mean()
    if not setup.kind.is_periodic:
        return "none"
    return experiment.body.felt_boundary(setup.proximity, setup.depth, trough)


def _height_power(term: str, experiment: Experiment) -> float:
    """How a term grows with the wave's height. A deeper trough also thins a sphere's cover."""
    if term != "near_surface":
        return 1 if term == "inertia" else 2
    assert experiment.flow.cycle
    trough = experiment.flow.cycle.elevation.min()
    return 2 - 3 * trough / (trough - experiment.setup.reference_level)
