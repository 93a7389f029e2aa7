"""What perfect sensors would read in the recipe's wave."""

import numpy as np

from flumeforce.arrays import Array
from flumeforce.campaign.body import build_body
from flumeforce.campaign.settings import Settings
from flumeforce.campaign.settings.channel import Channel
from flumeforce.kinematics.flow import RegularFlow, cycle_phases
from flumeforce.kinematics.wave import RegularWave
from flumeforce.loads.bodies import CompactBody, motion_at
from flumeforce.loads.morison import total_load

_REFLECTED_PHASE = 1.0  # rad at the body; any value will do


def true_cycle(
    settings: Settings, channel: Channel, wave: RegularWave, *, reflection: float
) -> Array:
    """One period of the channel in SI units, from the instant that the crest passes the body."""
    recipe, body, shift = settings.simulation, build_body(settings), wave.wave_number * channel.x
    assert recipe
    flow = RegularFlow(
        wave,
        cycle_phases(720) - shift,
        reflection=reflection * np.exp(1j * (_REFLECTED_PHASE + 2 * shift)),
        stretched=wave.theory == "deep" and getattr(body, "moving_surface", False),
        total_acceleration=settings.analysis.acceleration == "total",
    )
    if channel.measures == "elevation":
        return flow.elevation
    if not channel.is_load:
        level = channel.z if channel.z is not None else body.reference_level if body else 0.0
        return motion_at(flow, level)[channel.measures == "velocity_z"]
    assert settings.body
    assert body
    density = settings.water.rho
    if channel.measures == "force_y" or (channel.measures == "force_z" and settings.body.is_pile):
        return np.zeros(flow.phase.size)
    terms = body.terms(flow, channel.measures, density=density, pivot=channel.pivot or 0.0)
    if channel.measures != "force_z":
        return total_load(terms, {"drag": recipe.CD, "inertia": recipe.CM})
    assert isinstance(body, CompactBody)
    lift = recipe.CL * body.lift(flow, density=density)
    if settings.body.shape == "hemisphere":
        return lift
    drag = recipe.CD if recipe.CD_z is None else recipe.CD_z
    inertia = recipe.CM if recipe.CM_z is None else recipe.CM_z
    return lift + total_load(terms, {"drag": drag, "inertia": inertia})
