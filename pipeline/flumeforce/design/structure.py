"""A design's parts, each with its load per unit coefficient through one wave."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from flumeforce.arrays import Array
from flumeforce.design.coefficients import CoefficientSource, Estimate
from flumeforce.design.settings import Design, Pile
from flumeforce.kinematics.flow import RegularFlow, cycle_phases
from flumeforce.kinematics.wave import RegularWave
from flumeforce.loads import goda
from flumeforce.loads.bodies.custom import CustomBody
from flumeforce.loads.bodies.pipe import Pipe
from flumeforce.loads.members import Member, member_terms
from flumeforce.loads.morison import Terms
from flumeforce.loads.vertical import lift_term

PHASES = cycle_phases()


@dataclass(frozen=True)
class Part:
    name: str
    terms: Terms  # each (3, phases): shear along the waves, overturning moment, upward force
    coefficients: dict[str, Estimate]
    member: Member | None = None


def parts_of(design: Design, wave: RegularWave, source: CoefficientSource) -> Iterator[Part]:
    water, flow = design.water, RegularFlow(wave, PHASES)

    def coefficient(
        name: str, width: float, z: float, recommended: float | None = None
    ) -> Estimate:
        speed = np.abs(wave.motion_at_phase(PHASES, min(z, 0.0)).u).max()
        return source.get(
            name,
            kc=speed * wave.period / width,
            reynolds=speed * width / water.viscosity,
            recommended=recommended,
        )

    slender = [
        (f"piles[{i}]", *_pile_member(pile, wave)) for i, pile in enumerate(design.piles, start=1)
    ]
    slender += [
        (f"members[{i}]", Member(m.start, m.end, m.diameter, np.pi * m.diameter**2 / 4), None)
        for i, m in enumerate(design.members, start=1)
    ]
    for name, member, rectangle in slender:
        terms = member_terms(
            member, wave, PHASES, heading=design.wave.heading, density=water.density
        )
        terms["inertia"] *= goda.diffraction_factor(member.width, wave.wave_number)
        top = max(member.start[2], member.end[2])
        drag, inertia = (
            coefficient("CD", member.width, top),
            coefficient("CM", member.width, top, rectangle),
        )
        yield Part(name, terms, {"drag": drag, "inertia": inertia}, member)

    for i, tube in enumerate(design.pipes, start=1):
        body = Pipe(tube.diameter, tube.diameter / 2 - water.depth, tube.length)
        terms = {
            name: _acting(force, tube.diameter / 2)
            for name, force in body.terms(flow, "force_x", density=water.density).items()
        }
        terms["lift"] = _acting(0 * PHASES, 0, lift_term(body, flow, density=water.density))
        names = {"drag": "CD", "inertia": "CM", "lift": "CL"}
        yield Part(
            f"pipes[{i}]",
            terms,
            {t: coefficient(n, tube.diameter, body.centre) for t, n in names.items()},
        )

    for i, large in enumerate(design.bodies, start=1):
        block = CustomBody(large.volume ** (1 / 3), large.centre, area=0.0, volume=large.volume)
        onward, up = (
            block.terms(flow, load, density=water.density)["inertia"]
            for load in ("force_x", "force_z")
        )
        load = _acting(large.CM * onward, large.centre + water.depth, large.CM_z * up)
        yield Part(f"bodies[{i}]", {"inertia": load}, {"inertia": Estimate(1, 1, 1)})

    if hull := design.hull:
        loads = goda.hull_loads(
            wave, hull.length, hull.beam, hull.draft, weight=water.density * water.gravity
        )
        onward = -max(loads.by_pressure, loads.by_inertia, key=abs) * np.sin(PHASES)
        load = _acting(onward, water.depth - hull.draft / 2, loads.uplift * np.cos(PHASES))
        yield Part("hull", {"inertia": load}, {"inertia": Estimate(1, 1, 1)})


def _pile_member(pile: Pile, wave: RegularWave) -> tuple[Member, float | None]:
    """The pile as a member, and Table 1's C_M if it is rectangular."""
    bottom = -wave.depth if pile.bottom is None else pile.bottom
    top = max(bottom, 0) + 2 * wave.height if pile.top is None else pile.top
    ends = (pile.x, pile.y, bottom), (pile.x, pile.y, top)
    if pile.width and pile.length:
        return Member(
            *ends, pile.width, pile.width * pile.length
        ), goda.rectangle_inertia_coefficient(pile.width / pile.length)
    assert pile.diameter
    return Member(*ends, pile.diameter, np.pi * pile.diameter**2 / 4), None


def _acting(onward: Array, lever: float, up: Array | None = None) -> Array:
    return np.array([onward, onward * lever, 0 * onward if up is None else up])
