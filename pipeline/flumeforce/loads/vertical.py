"""Vertical forces that Morison's equation lacks: lift, and proximity to the bed or the surface."""

import numpy as np

from flumeforce.arrays import Array
from flumeforce.errors import AnalysisError
from flumeforce.kinematics.flow import Flow, motion_at
from flumeforce.loads.bodies.body import Body
from flumeforce.loads.morison import Terms


def lift_term(body: Body, flow: Flow, *, density: float) -> Array:
    """The upward lift ½ρA u² (N) per unit C_L, shape (n,): Nishihira's (8), Goda's (13).

    u is that of `flow` at the body's reference level, and `density` is in kg/m³.
    """
    u = motion_at(flow, body.reference_level(flow.depth)).u
    return 0.5 * density * body.frontal_area(flow.depth) * u**2


def near_bed_terms(sphere: Body, flow: Flow, *, density: float) -> Terms:
    """The upward force (N) near the bed per unit α and β, each of shape (n,): Iwata's (29), (30).

    `density` is in kg/m³. `flow` must span whole waves, for the mean of u².
    """
    level, volume = sphere.reference_level(flow.depth), sphere.displaced_volume(flow.depth)
    u = motion_at(flow, level).u
    scale = -density * volume * 9 * sphere.diameter**3 / (512 * (level + flow.depth) ** 4)  # (30)
    mean = np.mean(u**2)
    return {
        "near_bed_steady": np.full_like(u, scale * mean),
        "near_bed_double": scale * (u**2 - mean),
    }


def near_surface_terms(sphere: Body, flow: Flow, *, density: float) -> Terms:
    """The upward force (N) near the surface per unit C_F, shape (n,): Iwata's (33).

    It is negative, since the sphere is pushed down. `density` is in kg/m³.
    """
    level = sphere.reference_level(flow.depth)
    u, cover = motion_at(flow, level).u, flow.elevation - level
    if cover.min() <= 0:
        raise AnalysisError("The trough falls below the sphere's centre, so it is not submerged.")
    scale = -density * np.pi * sphere.diameter**2 / 32
    return {"near_surface": scale * u**2 * (sphere.diameter / cover) ** 3}
