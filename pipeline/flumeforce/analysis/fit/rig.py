"""What a driven rig puts on its own load cell: inertia, a restoring force and dry friction."""

import numpy as np

from flumeforce.analysis.flow.oscillating import OscillatingFlow
from flumeforce.analysis.setup import Setup
from flumeforce.kinematics.flow import Flow
from flumeforce.kinematics.uniform import on_axis
from flumeforce.loads.morison import Terms

MASS, STIFFNESS, FRICTION = "moving mass", "stiffness", "friction"  # in a budget
_SLIDING = 0.02  # of the top speed; friction reverses within this, about a step of the flow's grid


def rig_terms(setup: Setup, flow: Flow, *, top_speed: float = np.inf) -> Terms:
    """Per kg, per N/m and per N. Only friction needs the stroke's `top_speed` (m/s)."""
    assert isinstance(flow, OscillatingFlow)
    velocity, acceleration = on_axis(flow, setup.axis)
    velocity = velocity - setup.medium.current * (setup.axis == "x")
    return {
        "mass": acceleration,
        "stiffness": flow.excursion,
        "velocity": velocity,
        "friction": np.tanh(velocity / (_SLIDING * top_speed)),
    }


def rod_stiffness(setup: Setup) -> float:
    """The buoyancy (N/m) that a declared rod gains as a driven body takes it down."""
    if not (setup.is_driven and setup.rod and setup.axis == "z"):
        return 0.0
    return setup.water.rho * setup.water.gravity * setup.rod.waterplane


def stiffness_in_air(setup: Setup) -> float:
    """The part of body.stiffness (N/m) that a run in air has too: springs, but no waterplane."""
    declared = setup.body_settings
    if not (declared.air_record and declared.stiffness):
        return 0.0
    if declared.stiffness_in_air is not None:
        return declared.stiffness_in_air
    return 0.0 if setup.axis == "z" and _may_float(setup) else declared.stiffness


def stiffness_is_ambiguous(setup: Setup) -> bool:
    """Whether it may be either. A submerged body has no waterplane but that of its rod."""
    declared = setup.body_settings
    is_open = declared.air_record and declared.stiffness and declared.stiffness_in_air is None
    return bool(is_open) and setup.axis == "z" and (_may_float(setup) or not setup.rod)


def has_waterplane(setup: Setup) -> bool:
    """Whether a heaving body's stiffness is taken to be, in part, that of its own waterplane."""
    declared = setup.body_settings
    springs = declared.stiffness_in_air or 0.0
    heaves = setup.is_driven and setup.axis == "z"
    return heaves and _may_float(setup) and (declared.stiffness or 0.0) > springs


def _may_float(setup: Setup) -> bool:
    """Any other shape is refused if it reaches the surface."""
    return setup.body_settings.shape == "custom"
