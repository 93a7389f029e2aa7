"""What loads a cell in a given flow: the body's terms, and the tare load that the settings declare."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np

from flumeforce.analysis.channels import Channels
from flumeforce.analysis.fit.rig import MASS, STIFFNESS, rig_terms, rod_stiffness, stiffness_in_air
from flumeforce.analysis.history import FlowHistory
from flumeforce.analysis.run import RunAnalysis
from flumeforce.analysis.setup import Setup
from flumeforce.arrays import Array
from flumeforce.fitting.uncertainty import Uncertainty
from flumeforce.kinematics.flow import Flow
from flumeforce.loads.bodies.body import Body
from flumeforce.loads.morison import Terms, total_load
from flumeforce.loads.vertical import near_bed_terms, near_surface_terms

TermsIn = Callable[[Flow], Terms]
SUPPORT = "support"
_WATERPLANE_SD = 0.01  # relative; a rod's diameter is taken to be known to half of that


class Part(NamedTuple):
    """A part of the tare load, which follows from the flow by known coefficients."""

    source: str  # its name in the budget
    terms_in: TermsIn
    values: Mapping[str, float]  # by term
    uncertainties: Mapping[str, Uncertainty]


@dataclass(frozen=True, eq=False)
class Loading:
    """The loads of one flow on one setup, through each channel's filter. Each is found once."""

    history: FlowHistory
    setup: Setup
    channels: Channels
    boundary: str = "none"  # that of Iwata's extra vertical force: "bed" or "surface"
    _terms: dict[str, Terms] = field(default_factory=dict, init=False)
    _tares: dict[str, Array | float] = field(default_factory=dict, init=False)

    def on_grid(self, channel: str, terms_in: TermsIn) -> Terms:
        terms, cutoff = self.history.evaluate(terms_in), self.channels[channel].lowpass
        if not (cutoff and self.setup.kind.has_cycles):
            return terms
        return {name: self.history.lowpassed(term, cutoff) for name, term in terms.items()}

    def terms(self, channel: str) -> Terms:
        """The body's own, per unit coefficient."""
        if channel not in self._terms:
            self._terms[channel] = self.on_grid(channel, self.body_terms_in(channel))
        return self._terms[channel]

    def declared_tare(self, channel: str) -> Array | float:
        if channel not in self._tares:
            self._tares[channel] = self.load_of(channel, declared_parts(self.setup, channel))
        return self._tares[channel]

    def load_of(self, channel: str, parts: Sequence[Part]) -> Array | float:
        if not parts:
            return 0.0
        return self.on_grid(channel, lambda flow: {"tare": tare_load(parts, flow)})["tare"]

    def body_terms_in(self, channel: str) -> TermsIn:
        """What gives the body's terms in any flow."""
        body, density = self.setup.body, self.setup.water.rho
        assert body
        morison_in = _terms_on(body, self.setup, channel)
        boundary = self.boundary if self.channels[channel].measures == "force_z" else "none"

        def terms_in(flow: Flow) -> Terms:
            terms = morison_in(flow)
            if boundary == "bed":
                # The steady term is one with the zero level, and is read from that afterwards.
                terms["near_bed"] = near_bed_terms(body, flow, density=density)["near_bed_double"]
            elif boundary == "surface":
                terms |= near_surface_terms(body, flow, density=density)
            return terms

        return terms_in


def loading_of(run: RunAnalysis) -> Loading:
    """In the run's own flow."""
    setup, boundary = run.setup, "none"
    if setup.body and setup.kind.is_periodic and setup.kind.has_waves:
        trough = run.window.each.trough.mean()
        boundary = setup.body.felt_boundary(setup.fit.proximity, setup.depth, trough)
    return Loading(run.history, setup, run.channels, boundary)


def declared_parts(setup: Setup, channel: str) -> list[Part]:
    """A driven rig's own load, the Froude–Krylov term that its body lacks, and a rod's load."""
    parts = _of_driven_rig(setup) if setup.is_driven else []
    if setup.body and (lacking := froude_krylov_share(setup)):
        parts.append(Part("", _terms_on(setup.body, setup, channel), {"inertia": -lacking}, {}))
    if (rod := setup.rod) and setup.channels[channel].measures in rod.shape.morison_loads:
        values = {**rod.coefficients, "inertia": rod.coefficients["inertia"] - setup.is_driven}
        uncertainties = {term: Uncertainty(sd) for term, sd in rod.sds.items()}
        parts.append(Part(SUPPORT, _terms_on(rod.shape, setup, channel), values, uncertainties))
    return parts


def froude_krylov_share(setup: Setup) -> float:
    """The part of C_M that is the pressure gradient, which a body driven in still water lacks."""
    return setup.body.displaced_share(setup.depth) if setup.body and setup.is_driven else 0.0


def tare_load(parts: Sequence[Part], flow: Flow) -> Array:
    """The sum of the `parts` (N or N·m) at the instants of `flow`."""
    loads = [total_load(part.terms_in(flow), part.values) for part in parts]
    return sum(loads, np.zeros(flow.elevation.size))


def _of_driven_rig(setup: Setup) -> list[Part]:
    """A run in air brings its own share of the stiffness."""
    declared, buoyancy = setup.body_settings, rod_stiffness(setup)
    stiffness = (declared.stiffness or 0.0) - stiffness_in_air(setup)
    return [
        Part(source, partial(rig_terms, setup), {term: value}, {term: Uncertainty(sd)})
        for source, term, value, sd in (
            (MASS, "mass", declared.mass, declared.mass_sd),
            (STIFFNESS, "stiffness", stiffness, declared.stiffness_sd),
            (SUPPORT, "stiffness", buoyancy, _WATERPLANE_SD * buoyancy),
        )
        if value
    ]


def _terms_on(body: Body, setup: Setup, channel: str) -> TermsIn:
    settings, density = setup.channels[channel], setup.water.rho
    return partial(body.terms, load=settings.measures, density=density, pivot=settings.pivot or 0.0)
