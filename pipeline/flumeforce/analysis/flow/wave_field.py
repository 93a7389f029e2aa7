"""The waves at the body, from a regular wave's harmonics at the gauges."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from flumeforce.analysis.flow.reflection_source import reflection_passes_body
from flumeforce.analysis.results.flow import WaveField
from flumeforce.analysis.results.waves import WaveResult
from flumeforce.analysis.setup import FlowSetup
from flumeforce.analysis.waves.separation import separate_incident
from flumeforce.errors import AnalysisError, WaveError
from flumeforce.kinematics.theories import Solution, solve_wave, wave_of_first_harmonic
from flumeforce.kinematics.trains import Train
from flumeforce.kinematics.wave import RegularWave

_FREE_HARMONICS = (2, 3)  # a paddle makes no others of any size
_FAINTEST_FREE = 0.0015  # of the first harmonic; no gauge is more linear


def solve_incident(
    setup: FlowSetup, waves: WaveResult, near: RegularWave | None = None
) -> Solution:
    """The incident wave at the body: by "auto" from its first harmonic, or else from its height."""
    if parts := waves.separation:
        height, amplitude = parts.incident_height, parts.incident_amplitude
    else:
        k = setup.damped(setup.linear_wave_number(waves.period), 2 * np.pi / waves.period)
        kept = float(np.exp(-np.imag(k) * setup.x[waves.gauge]))
        height, amplitude = kept * waves.height, kept * abs(waves.harmonics[waves.gauge][1])
    problem = replace(setup.wave_problem(height, waves.period), near=near)
    if setup.theory == "auto":
        with suppress(WaveError):  # near breaking, a free wave may be all that takes it over
            return Solution(wave_of_first_harmonic(amplitude, problem), None)
    return solve_wave(replace(problem, wavelength=_wavelength(setup, waves)), setup.theory)


def wave_field(setup: FlowSetup, waves: WaveResult, wave: RegularWave) -> WaveField:
    """`wave` with its phase carried from the gauges to the body, and the trains beside it."""
    parts, reflected = waves.separation, 0j
    if parts is None:
        k = complex(setup.damped(wave.wave_number, wave.angular_frequency)).real
        lead = k * setup.x[waves.gauge]
    else:
        # The separation holds at the gauges; from there on the phase follows this theory's k.
        centre = float(np.mean([setup.x[name] for name in parts.sensors]))
        lead = parts.incident_phase + (wave.wave_number - parts.wave_number) * centre
        if reflection_passes_body(setup, parts, wave.wavelength):
            reflected = parts.reflection * np.exp(1j * (parts.reflected_phase - lead))
    return field_of(setup, waves, wave, lead, reflected)


def field_of(
    setup: FlowSetup, waves: WaveResult, wave: RegularWave, lead: float, reflection: complex
) -> WaveField:
    """`reflection` is the reflected wave at the body, over the incident first harmonic."""
    trains = []
    if reflection:
        amplitude = reflection * wave.elevation_harmonics[0]
        trains.append(setup.free_train(amplitude, 1, wave.period, direction=-1))
    for harmonic in _FREE_HARMONICS if setup.theory == "auto" else ():
        with suppress(WaveError):  # the current blocks it
            if harmonic <= waves.sound_harmonics:
                trains.append(_free_harmonic(setup, waves, wave, lead, harmonic))
    return WaveField(wave, lead, tuple(trains))


def field_afresh(
    setup: FlowSetup, waves: WaveResult, near: RegularWave, gain: float = 1.0
) -> WaveField:
    """For an altered `setup`, and as if every sensor had read `gain` times higher."""
    waves = replace(
        waves,
        height=gain * waves.height,
        harmonics={name: gain * own for name, own in waves.harmonics.items()},
        velocity_harmonic={name: gain * own for name, own in waves.velocity_harmonic.items()},
    )
    if parts := waves.separation:
        first = waves.first_harmonics
        parts, incident = separate_incident(setup, parts.sensors, first, waves.period, near)
        waves, near = replace(waves, separation=parts), incident
    return wave_field(setup, waves, solve_incident(setup, waves, near).wave)


def _free_harmonic(
    setup: FlowSetup, waves: WaveResult, wave: RegularWave, lead: float, harmonic: int
) -> Train:
    """What the gauges show beyond the bound harmonic, as a wave that travels at its own speed."""
    gauges = [name for name in waves.sensors if name in waves.harmonics]
    x, omega = np.array([setup.x[name] for name in gauges]), wave.angular_frequency
    shown = np.array([waves.harmonics[name][harmonic] for name in gauges])
    bound = wave.elevation_harmonics[harmonic - 1 : harmonic].sum()
    beyond = shown * np.exp(-1j * harmonic * lead)
    beyond -= bound * np.exp(-1j * harmonic * setup.damped(wave.wave_number, omega) * x)
    train = setup.free_train(1.0, harmonic, wave.period)
    unit = np.exp(-1j * setup.damped(train.wave_number, harmonic * omega) * x)
    amplitude = complex(np.vdot(unit, beyond) / np.vdot(unit, unit))
    # A short wave moves much water at a steep crest, so one that may be noise is faded out.
    faintest = max(2 * waves.free_wave_error, _FAINTEST_FREE * wave.elevation_harmonics[0])
    return train._replace(amplitude=amplitude * float(np.clip(abs(amplitude) / faintest - 1, 0, 1)))


def _wavelength(setup: FlowSetup, waves: WaveResult) -> float | None:
    if setup.wavelength != "measured":
        return setup.wavelength
    if waves.celerity is None:
        raise AnalysisError(
            "no pair of gauges gives a wavelength. Check their x, and name two in analysis.pair."
        )
    return waves.celerity.wavelength
