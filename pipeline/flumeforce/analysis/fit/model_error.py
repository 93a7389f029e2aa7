"""How far linear superposition is from the flow of a steep wave."""

from dataclasses import replace

import numpy as np

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.fit.mean_wave import MeanWave
from flumeforce.analysis.flow.superposition import superposed_flow
from flumeforce.arrays import Array, ComplexArray
from flumeforce.kinematics.flow import Flow, RegularFlow, motion_at
from flumeforce.kinematics.wave import RegularWave


def by_linear_theory(experiment: Experiment, model: MeanWave, true: RegularFlow) -> Flow:
    """What the run's sensors and its linear kinematics would make of the `true` flow."""
    setup, sampled, size = (
        replace(experiment.setup, width=None),
        experiment.flow.sampled,
        true.phase.size,
    )
    assert sampled
    measured = setup.measured_kinematics
    count = int(np.clip(sampled.band[1] * true.wave.period, 1, size // 2 - 1))

    def series(name: str) -> Array:
        there = true.moved(setup.x[name])
        if setup.measures[name] == "elevation":
            return there.elevation
        return motion_at(there, setup.level_of(name))[setup.measures[name] == "velocity_z"]

    def reading(name: str) -> ComplexArray:
        return np.fft.rfft(series(name))[1 : count + 1]

    def synthesize(amplitudes: ComplexArray) -> Array:
        return np.fft.irfft(np.insert(amplitudes, 0, 0, axis=-1), size)

    if not measured:
        setup = replace(setup, current=true.wave.current)
    return superposed_flow(
        setup,
        experiment.waves,
        true.wave.angular_frequency * np.arange(1, count + 1),
        reading,
        synthesize,
        measured=measured,
        current=true.wave.current,
        on_current=False,  # so that both flows have the same convective terms
    )


def bound_wave_share(experiment: Experiment, wave: RegularWave) -> float:
    """From 0 to 1: how much of the skewness of a steady wave of its variance the record shows."""
    if wave.elevation_harmonics.size < 2:
        return 0.0
    surface = experiment.windowed(experiment.waves.gauge).values
    surface = surface - surface.mean()
    first, second = wave.elevation_harmonics[:2]
    expected = 3 * second / first**2 * surface.var() ** 2  # the third moment, to second order
    return float(np.clip(surface @ surface**2 / surface.size / expected, 0, 1))
