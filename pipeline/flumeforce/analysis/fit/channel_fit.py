"""One load channel fitted by least squares, before its uncertainty is known."""

from dataclasses import dataclass, replace

import numpy as np

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.fit.carried import Carried, carried_by
from flumeforce.analysis.fit.declared_parts import unfelt_inertia
from flumeforce.analysis.fit.terms import grid_terms
from flumeforce.analysis.setup import FitSetup
from flumeforce.arrays import IndexArray
from flumeforce.fitting.least_squares import LinearFit, fit_each_wave, fit_load
from flumeforce.loads.morison import Terms
from flumeforce.signals.series import Signal


@dataclass(frozen=True)
class ChannelFit:
    channel: str
    load: Signal  # in the window, less what is `carried`: that on a fixed body alone
    grid_terms: Terms  # on the grid of the flow's history
    terms: Terms  # at the load's samples
    fit: LinearFit
    edges: IndexArray  # the samples at which the waves begin, and the last one ends
    each_wave: Terms
    carried: Carried
    unfelt: float  # as in `LoadFit`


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
    terms, carried = history.sample(on_grid, load), carried_by(experiment, channel)
    if carried.parts:
        load = load.with_values(load.values - carried.at_samples)
    is_vertical = setup.measures[channel] == "force_z" and channel != setup.inline_load
    limits = setup.vertical_limits if is_vertical else setup.inline_limits
    kept = experiment.waves.kept(load)
    fit = fit_load({k: term[kept] for k, term in terms.items()}, load.values[kept], limits=limits)
    if unfelt := unfelt_inertia(setup):  # what was added to the load says nothing for the fit
        felt = (load.values - unfelt * terms["inertia"])[kept].var()
        fit = replace(fit, r_squared=1 - (1 - fit.r_squared) * fit.covariance[-1, -1] / felt)
    if not isinstance(kept, slice):  # with no load and no flow, lost waves add nothing to any sum
        terms = {k: term * kept for k, term in terms.items()}
        load = load.with_values(np.where(kept, load.values, fit.zero))
    edges, heights = experiment.waves.edges(load), experiment.waves.each.height
    each_wave = fit_each_wave(terms, load.values, fit, edges)
    if history.is_one_cycle:
        # The terms are the mean wave's; each wave's own are these, scaled.
        for term in fit.free:
            each_wave[term] /= (heights / heights.mean()) ** _height_power(term, experiment)
    return ChannelFit(channel, load, on_grid, terms, fit, edges, each_wave, carried, unfelt)


def _height_power(term: str, experiment: Experiment) -> float:
    """How a term grows with the wave's height. A deeper trough also thins a sphere's cover."""
    if term != "near_surface":
        return 1 if term == "inertia" else 2
    assert experiment.flow.cycle
    trough = experiment.flow.cycle.elevation.min()
    return 2 - 3 * trough / (trough - experiment.setup.reference_level)
