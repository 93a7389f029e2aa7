"""Iwata's extra vertical force on a sphere near the bed or near the surface."""

import numpy as np

from flumeforce.errors import AnalysisError
from flumeforce.kinematics.flow import Flow
from flumeforce.loads.bodies import CompactBody, motion_at
from flumeforce.loads.morison import Terms


def near_bed_terms(sphere: CompactBody, flow: Flow, *, density: float) -> Terms:
    """The α and β terms of (29). `flow` must span whole waves, for the mean of u²."""
    u = motion_at(flow, sphere.reference_level).u
    height_above_bed = sphere.reference_level + flow.depth
    scale = -density * sphere.volume * 9 * sphere.diameter**3 / (512 * height_above_bed**4)  # (30)
    mean = np.mean(u**2)
    return {
        "near_bed_steady": np.full_like(u, scale * mean),
        "near_bed_double": scale * (u**2 - mean),
    }


def near_surface_terms(sphere: CompactBody, flow: Flow, *, density: float) -> Terms:
    """The C_F term of (33)."""
    u = motion_at(flow, sphere.reference_level).u
    cover = flow.elevation - sphere.reference_level
    if cover.min() <= 0:
        raise AnalysisError("The trough falls below the sphere's centre, so it is not submerged.")
    scale = -density * np.pi * sphere.diameter**2 / 32
    return {"near_surface": scale * u**2 * (sphere.diameter / cover) ** 3}
