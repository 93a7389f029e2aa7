"""The loads of a moving mass and of a support, as far as the settings give them."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from flumeforce.analysis.fit.terms import TermsIn
from flumeforce.analysis.setup import FitSetup
from flumeforce.fitting.uncertainty import Uncertainty
from flumeforce.kinematics.flow import Flow
from flumeforce.kinematics.uniform import on_axis
from flumeforce.loads.bodies.body import Body
from flumeforce.loads.morison import Terms, total_load

MASS, SUPPORT = "moving mass", "support"


class Part(NamedTuple):
    """A load that follows from the flow by known coefficients."""

    source: str  # its name in the budget
    terms_in: TermsIn
    values: Mapping[str, float]  # by term
    doubts: Mapping[str, Uncertainty]


def declared_parts(setup: FitSetup, channel: str) -> list[Part]:
    """`setup` may be an altered one."""
    parts = []
    if setup.is_driven and setup.mass:
        doubt = Uncertainty(setup.mass_sd)
        parts.append(Part(MASS, _per_kilogram(setup), {"mass": setup.mass}, {"mass": doubt}))
    if setup.body and (unfelt := unfelt_inertia(setup)):
        parts.append(Part("", _terms_on(setup.body, setup, channel), {"inertia": -unfelt}, {}))
    if (rod := setup.rod) and setup.measures[channel] in rod.shape.morison_loads:
        values = {**rod.coefficients, "inertia": rod.coefficients["inertia"] - setup.is_driven}
        doubts = {term: Uncertainty(sd) for term, sd in rod.sds.items()}
        parts.append(Part(SUPPORT, _terms_on(rod.shape, setup, channel), values, doubts))
    return parts


def unfelt_inertia(setup: FitSetup) -> float:
    """The part of C_M that is the pressure gradient, which still water does not have."""
    return setup.body.displaced_share(setup.depth) if setup.body and setup.is_driven else 0.0


def _per_kilogram(setup: FitSetup) -> TermsIn:
    """What gives the load of a driven mass."""
    return lambda flow: {"mass": on_axis(flow, setup.axis)[1]}


def load_of(parts: Sequence[Part]) -> TermsIn:
    """What gives their sum, as the term "carried"."""

    def terms_in(flow: Flow) -> Terms:
        loads = [total_load(part.terms_in(flow), part.values) for part in parts]
        return {"carried": sum(loads, np.zeros(flow.elevation.size))}

    return terms_in


def _terms_on(body: Body, setup: FitSetup, channel: str) -> TermsIn:
    measures, pivot = setup.measures[channel], setup.pivots[channel] or 0.0
    return lambda flow: body.terms(flow, measures, density=setup.density, pivot=pivot)
