"""What perfect sensors would read in the recipe's wave or current."""

import numpy as np

from flumeforce.arrays import Array
from flumeforce.campaign.body import build_body
from flumeforce.campaign.potential import sphere_theory
from flumeforce.campaign.settings.channel import Channel
from flumeforce.campaign.settings.model import Settings
from flumeforce.diffraction.piles import array_force_coefficients, centre_of_pressure, unit_force
from flumeforce.errors import AnalysisError
from flumeforce.kinematics.dispersion import wave_number
from flumeforce.kinematics.flow import RegularFlow, cycle_phases
from flumeforce.kinematics.wave import RegularWave
from flumeforce.loads.bodies import CompactBody, motion_at
from flumeforce.loads.morison import total_load
from flumeforce.loads.proximity import near_bed_terms, near_surface_terms

_REFLECTED_PHASE = 1.0  # rad at the body; any value will do
_STROUHAL = 0.2
_SHED_LIFT = 0.1  # amplitude of C_L


def true_cycle(settings: Settings, channel: Channel, wave: RegularWave) -> Array:
    """One period of the channel in SI units, from the instant that the crest passes the body."""
    recipe, body, shift = settings.simulation, build_body(settings), wave.wave_number * channel.x
    assert recipe
    flow = RegularFlow(
        wave,
        cycle_phases(720) - shift,
        reflection=recipe.reflection * np.exp(1j * (_REFLECTED_PHASE + 2 * shift)),
        stretched=wave.theory == "deep" and getattr(body, "moving_surface", False),
        total_acceleration=settings.analysis.acceleration == "total",
    )
    if channel.measures == "elevation":
        return flow.elevation
    if not channel.is_load:
        level = channel.z if channel.z is not None else body.reference_level if body else 0.0
        return motion_at(flow, level)[channel.measures == "velocity_z"]
    if body is None:
        raise AnalysisError("a load needs a [body].")
    density, inline = settings.water.rho, {"drag": recipe.CD, "inertia": recipe.CM}
    if channel.measures == "force_y":
        size = np.abs(total_load(body.terms(flow, "force_x", density=density), inline)).max()
        return size * np.polynomial.chebyshev.chebval(np.cos(flow.phase), [0, *recipe.transverse])

    terms = body.terms(flow, channel.measures, density=density, pivot=channel.pivot or 0.0)
    coefficients = dict(inline)
    if channel.measures == "force_z" and isinstance(body, CompactBody):
        assert settings.body
        coefficients = {"lift": recipe.CL}
        terms["lift"] = body.lift(flow, density=density)
        if settings.body.shape != "hemisphere":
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
        terms["inertia"] = (_potential_load(settings, channel, wave) * np.exp(1j * flow.phase)).real
        coefficients["inertia"] = 1.0
    return total_load(terms, coefficients)


def _potential_load(settings: Settings, channel: Channel, wave: RegularWave) -> complex:
    """The complex amplitude by linear diffraction theory."""
    body, water = settings.body, settings.water
    assert body
    k = float(wave_number(wave.period, water.depth, gravity=water.gravity))
    if body.is_pile:
        centres = np.array(body.pile_centres or [(0.0, 0.0)])
        cx = array_force_coefficients(centres - centres[body.pile - 1], body.diameter / 2, k)[0][
            body.pile - 1
        ]
        lever = 1.0 if channel.pivot is None else centre_of_pressure(k, water.depth) - channel.pivot
        return (
            cx
            * lever
            * unit_force(wave.height, body.diameter, k, water.depth, water.rho * water.gravity)
        )
    if body.shape not in ("sphere", "hemisphere") or channel.pivot is not None:
        raise AnalysisError(
            f"there is no potential theory for {channel.measures} on a {body.shape}."
        )
    theory = sphere_theory(settings, k)
    return (theory.force_z if channel.measures == "force_z" else theory.force_x) * wave.height / 2


def in_current(settings: Settings, channel: Channel, times: Array) -> Array:
    """Steady drag and lift, with some vortex shedding in the lift."""
    recipe, body, speed = settings.simulation, build_body(settings), settings.water.mean_current
    assert recipe
    if channel.measures == "velocity_x":
        return np.full(times.size, speed)
    if body is None or not channel.measures.startswith("force"):
        raise AnalysisError("in a current, only forces on a body and velocity_x are simulated.")
    pressure = 0.5 * settings.water.rho * body.area * speed**2
    if channel.measures == "force_x":
        return np.full(times.size, recipe.CD * pressure * np.sign(speed))
    return pressure * (
        recipe.CL + _SHED_LIFT * np.sin(2 * np.pi * _STROUHAL * speed / body.diameter * times)
    )
