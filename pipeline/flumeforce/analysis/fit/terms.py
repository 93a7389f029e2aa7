"""The terms of a load, as its channel would report them."""

from collections.abc import Callable

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.flow.history import FlowHistory
from flumeforce.analysis.setup import FitSetup
from flumeforce.kinematics.flow import Flow
from flumeforce.loads.morison import Terms
from flumeforce.loads.vertical import near_bed_terms, near_surface_terms

TermsIn = Callable[[Flow], Terms]


def on_grid(experiment: Experiment, channel: str, terms_in: TermsIn, history: FlowHistory) -> Terms:
    """Through the channel's filter. `history` may be an altered one."""
    terms, cutoff = history.evaluate(terms_in), experiment.channels.conditioning[channel].lowpass
    return {k: history.lowpassed(v, cutoff) for k, v in terms.items()} if cutoff else terms


def grid_terms(
    experiment: Experiment, channel: str, setup: FitSetup, history: FlowHistory
) -> Terms:
    """The body's own. `setup` may be an altered one too."""
    return on_grid(experiment, channel, terms_of(experiment, channel, setup), history)


def terms_of(experiment: Experiment, channel: str, setup: FitSetup) -> TermsIn:
    """What gives the body's terms in any flow."""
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
    if not (setup.kind.is_periodic and setup.kind.has_waves):
        return "none"
    return experiment.body.felt_boundary(setup.proximity, setup.depth, trough)
