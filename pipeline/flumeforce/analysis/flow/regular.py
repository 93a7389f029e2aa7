"""The flow at the body in regular waves, from their harmonics at the gauges."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from flumeforce.analysis.history import CycleHistory
from flumeforce.analysis.results.flow import FlowCycle, FlowResult
from flumeforce.analysis.results.window import Window
from flumeforce.analysis.setup import Setup
from flumeforce.analysis.waves.interaction import (
    FAINTEST_FREE,
    FREE_HARMONICS,
    SensorHarmonics,
    interacting_field,
    interaction_share,
    sensors_of,
)
from flumeforce.analysis.waves.separation import (
    reflection_passes_body,
    separate_incident,
)
from flumeforce.arrays import Array, faded_in
from flumeforce.errors import AnalysisError, WaveError
from flumeforce.kinematics.flow import RegularFlow, cycle_phases, motion_at
from flumeforce.kinematics.theories import Solution, solve_wave, wave_of_first_harmonic
from flumeforce.kinematics.trains import Train, WaveField
from flumeforce.kinematics.validity import Excess
from flumeforce.kinematics.wave import RegularWave


def regular_flow(window: Window, setup: Setup) -> FlowResult:
    """By the chosen theory."""
    field, excess = _wave_field(setup, window)
    wave = field.wave
    flow, medium = flow_of(setup, field, cycle_phases()), setup.medium
    motion = motion_at(replace(flow, stretching="none"), setup.reference_level)
    return FlowResult(
        medium.current,
        np.abs(motion.u).max(),
        np.abs(motion.w).max(),
        wave.theory,
        wave.wave_number,
        return_current=wave.current - medium.current if medium.is_closed else np.nan,
        wave_field=field,
        cycle=FlowCycle(flow.phase, flow.elevation, *motion),
        excess=excess,
        history=cycle_history(window, setup, field),
    )


def flow_of(setup: Setup, field: WaveField, phase: Array) -> RegularFlow:
    """At the `phase` (rad) of the incident wave at the body."""
    stretching, is_total = setup.stretching_of(field.wave), setup.analysis.acceleration == "total"
    return RegularFlow(field.wave, phase, field.trains, stretching, is_total)


def cycle_history(window: Window, setup: Setup, field: WaveField) -> CycleHistory:
    """The wave's phase reaches the body at its celerity, and changes of it at the group velocity."""
    assert window.phase
    speed = setup.medium.group_velocity(field.wave.wave_number) + setup.medium.current
    travel_time = -setup.channels[window.gauge].x / speed
    # The gauge was read some periods early. They pass at the period that gave the wave number,
    # so that an error in it cancels.
    early = round((window.start - window.phase.times[0]) / window.period)
    gained = 2 * np.pi * early * (1 - window.period / window.phase.period)
    at_body = window.phase.moved(phase=field.lead + gained, travel_time=travel_time)
    return CycleHistory(flow_of(setup, field, cycle_phases()), field.wave.period, at_body)


def _wave_field(
    setup: Setup, window: Window, near: WaveField | None = None
) -> tuple[WaveField, Excess | None]:
    """At the body, and how far its theory is past its range."""
    if (parts := window.separation) and (field := parts.field):
        passes = reflection_passes_body(setup, parts, field.wave.wavelength)
        return field if passes else field._replace(trains=field.free_trains), None
    wave, excess = _solve_incident(setup, window, near.wave if near else None)
    field = _superposed_field(setup, window, wave)
    if interaction_share(setup, wave) and any(field.free_harmonics.values()):
        read = SensorHarmonics(setup.medium, sensors_of(setup, window.sensors), window)
        field = interacting_field(read, field._replace(trains=near.trains) if near else field)
    return field, excess


def _solve_incident(setup: Setup, window: Window, near: RegularWave | None = None) -> Solution:
    """The incident wave at the body: by "auto" from its first harmonic, or else from its height."""
    if parts := window.separation:
        height, amplitude = parts.incident_height, parts.incident_amplitude
    else:
        k = setup.medium.damped(setup.medium.wave_number(window.period), 2 * np.pi / window.period)
        kept = float(np.exp(-np.imag(k) * setup.channels[window.gauge].x))
        height, amplitude = kept * window.height, kept * abs(window.harmonics[window.gauge][1])
    problem = replace(setup.medium.wave_problem(height, window.period), near=near)
    if setup.analysis.theory == "auto":
        with suppress(WaveError):  # near breaking, a free wave may be all that takes it over
            return Solution(wave_of_first_harmonic(amplitude, problem), None)
    return solve_wave(
        replace(problem, wavelength=_wavelength(setup, window)), setup.analysis.theory
    )


def _superposed_field(setup: Setup, window: Window, wave: RegularWave) -> WaveField:
    """`wave` with its phase carried from the gauges to the body, and the trains beside it."""
    parts, reflected = window.separation, 0j
    if parts is None:
        k = complex(setup.medium.damped(wave.wave_number, wave.angular_frequency)).real
        lead = k * setup.channels[window.gauge].x
    else:
        # The separation holds at the gauges; from there on the phase follows this theory's k.
        centre = float(np.mean([setup.channels[name].x for name in parts.sensors]))
        lead = parts.incident_phase + (wave.wave_number - parts.wave_number) * centre
        if reflection_passes_body(setup, parts, wave.wavelength):
            reflected = parts.reflection * np.exp(1j * (parts.reflected_phase - lead))
    return field_of(setup, window, wave, lead, reflected)


def field_of(
    setup: Setup, window: Window, wave: RegularWave, lead: float, reflection: complex
) -> WaveField:
    """`reflection` is the reflected wave at the body, over the incident first harmonic."""
    trains = []
    if reflection:
        amplitude = reflection * wave.elevation_harmonics[0]
        trains.append(setup.medium.free_train(amplitude, 1, wave.period, direction=-1))
    for harmonic in FREE_HARMONICS if setup.analysis.theory == "auto" else ():
        with suppress(WaveError):  # the current blocks it
            if harmonic <= window.valid_harmonics:
                trains.append(_free_harmonic(setup, window, wave, lead, harmonic))
    return WaveField(wave, lead, tuple(trains))


def field_afresh(setup: Setup, window: Window, near: WaveField, gain: float = 1.0) -> WaveField:
    """For an altered `setup`, and as if every sensor had read `gain` times higher."""
    window = replace(
        window,
        height=gain * window.height,
        harmonics={name: gain * read for name, read in window.harmonics.items()},
        velocity_harmonic={name: gain * read for name, read in window.velocity_harmonic.items()},
    )
    if parts := window.separation:
        parts, incident = separate_incident(setup, window, parts.sensors, parts.field or near)
        window, near = replace(window, separation=parts), near._replace(wave=incident)
    return _wave_field(setup, window, near)[0]


def _free_harmonic(
    setup: Setup, window: Window, wave: RegularWave, lead: float, harmonic: int
) -> Train:
    """What the gauges show beyond the bound harmonic, as a wave that travels at its own speed."""
    gauges = [name for name in window.sensors if name in window.harmonics]
    x, omega = np.array([setup.channels[name].x for name in gauges]), wave.angular_frequency
    shown = np.array([window.harmonics[name][harmonic] for name in gauges])
    bound = wave.elevation_harmonics[harmonic - 1 : harmonic].sum()
    beyond = shown * np.exp(-1j * harmonic * lead)
    beyond -= bound * np.exp(-1j * harmonic * setup.medium.damped(wave.wave_number, omega) * x)
    train = setup.medium.free_train(1.0, harmonic, wave.period)
    unit = np.exp(-1j * setup.medium.damped(train.wave_number, harmonic * omega) * x)
    amplitude = complex(np.vdot(unit, beyond) / np.vdot(unit, unit))
    # A short wave moves much water at a steep crest, so one that may be noise is faded out.
    faintest = max(2 * window.free_wave_error, FAINTEST_FREE * wave.elevation_harmonics[0])
    return train._replace(amplitude=amplitude * faded_in(abs(amplitude), faintest))


def _wavelength(setup: Setup, window: Window) -> float | None:
    if setup.analysis.wavelength != "measured":
        return setup.analysis.wavelength
    if window.celerity is None:
        raise AnalysisError(
            "no pair of gauges gives a wavelength. Check their x, and name two in analysis.pair."
        )
    return window.celerity.wavelength
