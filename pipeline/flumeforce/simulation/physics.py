"""What perfect sensors would read in the recipe's wave or current."""

import numpy as np

from flumeforce.arrays import Array
from flumeforce.campaign.settings.channel import Channel
from flumeforce.campaign.settings.model import Settings
from flumeforce.errors import AnalysisError
from flumeforce.kinematics.dispersion import wave_number
from flumeforce.kinematics.flow import RegularFlow, cycle_phases, motion_at
from flumeforce.kinematics.wave import RegularWave
from flumeforce.loads.bodies.body import Body
from flumeforce.loads.morison import total_load
from flumeforce.loads.vertical import lift_term, near_bed_terms, near_surface_terms

_REFLECTED_PHASE = 1.0  # rad at the body; any value will do
_STROUHAL = 0.2
_SHED_LIFT = 0.1  # amplitude of C_L


def true_cycle(settings: Settings, channel: Channel, wave: RegularWave) -> Array:
    """One period of the channel in SI units, from the instant that the crest passes the body."""
    recipe, body, shift = settings.simulation, _body(settings), wave.wave_number * channel.x
    assert recipe
    flow = RegularFlow(
        wave,
        cycle_phases(720) - shift,
        reflection=recipe.reflection * np.exp(1j * (_REFLECTED_PHASE + 2 * shift)),
        stretched=wave.deep and bool(body and body.spans_depth and body.feels_moving_surface),
        total_acceleration=settings.analysis.acceleration == "total",
    )
    if channel.measures == "elevation":
        return flow.elevation
    if not channel.is_load:
        level = (
            channel.z
            if channel.z is not None
            else body.reference_level(wave.depth)
            if body
            else 0.0
        )
        return motion_at(flow, level)[channel.measures == "velocity_z"]
    if body is None:
        raise AnalysisError("a load needs a [body].")
    density, inline = settings.water.rho, {"drag": recipe.CD, "inertia": recipe.CM}
    if channel.measures == "force_y":
        size = np.abs(total_load(body.terms(flow, "force_x", density=density), inline)).max()
        return size * np.polynomial.chebyshev.chebval(np.cos(flow.phase), [0, *recipe.transverse])

    terms = body.terms(flow, channel.measures, density=density, pivot=channel.pivot or 0.0)
    coefficients = dict(inline)
    if channel.measures == "force_z":
        coefficients = {"lift": recipe.CL}
        terms["lift"] = lift_term(body, flow, density=density)
        if "force_z" in body.morison_loads:
            coefficients["drag"] = recipe.CD if recipe.CD_z is None else recipe.CD_z
            coefficients["inertia"] = recipe.CM if recipe.CM_z is None else recipe.CM_z
        if recipe.near_bed_alpha or recipe.near_bed_beta:
            terms |= near_bed_terms(body, flow, density=density)
            coefficients |= {
                "near_bed_steady": recipe.near_bed_alpha,
                "near_bed_double": recipe.near_bed_beta,
            }
        if recipe.CF:
            terms |= near_surface_terms(body, flow, density=density)
            coefficients["near_surface"] = recipe.CF
    if channel.measures in recipe.potential:
        terms["inertia"] = (
            _potential_load(settings, body, channel, wave) * np.exp(1j * flow.phase)
        ).real
        coefficients["inertia"] = 1.0
    return total_load(terms, coefficients)


def _body(settings: Settings) -> Body | None:
    return settings.body.build() if settings.body else None


def _potential_load(settings: Settings, body: Body, channel: Channel, wave: RegularWave) -> complex:
    """The complex amplitude by linear diffraction theory."""
    water = settings.water
    k = float(wave_number(wave.period, water.depth, gravity=water.gravity))
    theory = body.potential(k, water.depth, density=water.rho, gravity=water.gravity)
    scale = body.force_scale(k, water.depth, water.rho * water.gravity)
    if theory and channel.pivot is None:
        return theory.forces[channel.measures] * wave.height / 2
    if theory and scale and channel.pivot is not None:
        return theory.forces["force_x"] * (scale.level - channel.pivot) * wave.height / 2
    raise AnalysisError(
        f"there is no potential theory for {channel.measures} on this {body.shape}."
    )


def in_current(settings: Settings, channel: Channel, times: Array) -> Array:
    """Steady drag and lift, with some vortex shedding in the lift."""
    recipe, body, speed = settings.simulation, _body(settings), settings.water.mean_current
    assert recipe
    if channel.measures == "velocity_x":
        return np.full(times.size, speed)
    if body is None or not channel.measures.startswith("force"):
        raise AnalysisError("in a current, only forces on a body and velocity_x are simulated.")
    pressure = 0.5 * settings.water.rho * body.frontal_area(settings.water.depth) * speed**2
    if channel.measures == "force_x":
        return np.full(times.size, recipe.CD * pressure * np.sign(speed))
    return pressure * (
        recipe.CL + _SHED_LIFT * np.sin(2 * np.pi * _STROUHAL * speed / body.diameter * times)
    )
