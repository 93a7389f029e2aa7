"""What perfect sensors would read in the recipe's wave or current."""

from dataclasses import replace

import numpy as np

from flumeforce.analysis.fit.terms import declared_parts, tare_load
from flumeforce.analysis.flow.regular import flow_of
from flumeforce.analysis.waves.interaction import as_mode, interaction_share
from flumeforce.arrays import Array
from flumeforce.campaign.settings import Settings
from flumeforce.errors import AnalysisError
from flumeforce.kinematics.dispersion import wave_number
from flumeforce.kinematics.flow import Flow, RegularFlow, cycle_phases, motion_at
from flumeforce.kinematics.trains import WaveField
from flumeforce.kinematics.uniform import steady_current
from flumeforce.kinematics.wave import RegularWave
from flumeforce.loads.bodies.body import Body
from flumeforce.loads.morison import total_load
from flumeforce.loads.vertical import lift_term, near_bed_terms, near_surface_terms
from flumeforce.settings.channel import Channel

_STROUHAL = 0.2
_REFERENCE_KC = 10  # at which a C_D that varies has its stated value
_SHED_LIFT = 0.1  # amplitude of C_L


def true_cycle(
    settings: Settings, name: str, wave: RegularWave, *, reflected: bool = True
) -> Array:
    """One period of the channel in SI units, from the instant that the crest passes the body."""
    recipe, channel = settings.simulation, settings.channels[name]
    body = settings.sleeves.get(name) or _body(settings)
    assert recipe
    flow = _flow_at(settings, wave, channel.x, reflected)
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
    speed = (
        np.abs(motion_at(flow, body.reference_level(wave.depth)).u).max()
        if recipe.CD_exponent
        else 1.0
    )
    drag = recipe.CD * (speed * wave.period / body.diameter / _REFERENCE_KC) ** recipe.CD_exponent
    density, inline = settings.water.rho, {"drag": drag, "inertia": recipe.CM}
    if channel.measures == "force_y" and "force_y" in recipe.potential:
        return (_potential_load(settings, body, channel, wave) * np.exp(1j * flow.phase)).real
    if channel.measures == "force_y":
        size = np.abs(total_load(body.terms(flow, "force_x", density=density), inline)).max()
        return size * np.polynomial.chebyshev.chebval(np.cos(flow.phase), [0, *recipe.transverse])

    terms = body.terms(flow, channel.measures, density=density, pivot=channel.pivot or 0.0)
    coefficients = dict(inline)
    if channel.measures == "force_z":
        coefficients = {"lift": recipe.CL}
        terms["lift"] = lift_term(body, flow, density=density)
        if "force_z" in body.morison_loads:
            coefficients["drag"] = drag if recipe.CD_z is None else recipe.CD_z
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
    return total_load(terms, coefficients) + _on_rod(settings, name, flow)


def _on_rod(settings: Settings, name: str, flow: Flow) -> Array | float:
    if not settings.support or name in settings.sleeves:
        return 0.0
    return tare_load(declared_parts(settings.setup(), name), flow)


def _flow_at(settings: Settings, wave: RegularWave, x: float, reflected: bool) -> RegularFlow:
    setup, recipe, omega = settings.setup(), settings.simulation, wave.angular_frequency
    assert recipe
    turn, trains = complex(setup.medium.damped(wave.wave_number, omega)) * x, []
    for size, phase, harmonic, direction in (
        (recipe.reflection * reflected, recipe.reflection_phase, 1, -1),
        (recipe.free_harmonic, recipe.free_harmonic_phase, 2, 1),
    ):
        if size:
            train = setup.medium.free_train(1.0, harmonic, wave.period, direction=direction)
            if interaction_share(setup, wave):
                train = as_mode(setup.medium, wave, train)
            k = direction * setup.medium.damped(abs(train.wave_number), harmonic * omega)
            here = np.exp(1j * (phase - k * x + harmonic * turn.real))
            trains.append(train._replace(amplitude=size * wave.elevation_harmonics[0] * here))
    kept = np.exp(turn.imag * np.arange(1, wave.elevation_harmonics.size + 1))
    damped = replace(
        wave,
        elevation_harmonics=kept * wave.elevation_harmonics,
        velocity_harmonics=kept * wave.velocity_harmonics,
    )
    return flow_of(setup, WaveField(damped, 0.0, tuple(trains)), cycle_phases(720) - turn.real)


def reflection_delay(settings: Settings, wave: RegularWave, x: float) -> float:
    """How long (s) after the first waves their reflection reaches `x`; 0 without a beach."""
    if (beach := settings.flume.beach) is None:
        return 0.0
    return float(
        sum(settings.setup().medium.travel_time(wave.period, beach - x, d) for d in (1, -1))
    )


def _body(settings: Settings) -> Body | None:
    return settings.body.build() if settings.body else None


def _potential_load(settings: Settings, body: Body, channel: Channel, wave: RegularWave) -> complex:
    """The complex amplitude by linear diffraction theory."""
    water = settings.water
    k = float(wave_number(wave.period, water.depth, gravity=water.gravity))
    theory = body.potential(k, water.depth, density=water.rho, gravity=water.gravity)
    scale = body.force_scale(k, water.depth, water.rho * water.gravity)
    if theory and channel.pivot is None and channel.measures in theory.forces:
        return theory.forces[channel.measures] * wave.height / 2
    if theory and scale and channel.pivot is not None:
        return theory.forces["force_x"] * (scale.level - channel.pivot) * wave.height / 2
    raise AnalysisError(
        f"there is no potential theory for {channel.measures} on this {body.shape}."
    )


def in_current(settings: Settings, name: str, times: Array) -> Array:
    """Steady drag and lift, with some vortex shedding in the lift."""
    recipe, body, speed = settings.simulation, _body(settings), settings.water.mean_current
    assert recipe
    channel = settings.channels[name]
    if channel.measures == "velocity_x":
        return np.full(times.size, speed)
    if body is None or not channel.measures.startswith("force"):
        raise AnalysisError("in a current, only forces on a body and velocity_x are simulated.")
    pressure = 0.5 * settings.water.rho * body.frontal_area(settings.water.depth) * speed**2
    if channel.measures == "force_x":
        flow = steady_current(speed, settings.water.depth)
        felt = settings.sleeves.get(name, body).terms(flow, "force_x", density=settings.water.rho)
        return np.resize(recipe.CD * felt["drag"] + _on_rod(settings, name, flow), times.size)
    return pressure * (
        recipe.CL + _SHED_LIFT * np.sin(2 * np.pi * _STROUHAL * speed / body.diameter * times)
    )
