"""Airy's linear wave, in finite depth or with the profile of deep water."""

import numpy as np

from flumeforce.kinematics.dispersion import wave_number
from flumeforce.kinematics.wave import RegularWave, WaveProblem


def linear_wave(problem: WaveProblem, *, deep: bool = False) -> RegularWave:
    """A wavelength in `problem` replaces the dispersion relation."""
    felt = np.inf if deep else problem.depth
    if problem.wavelength is None:
        k = float(
            wave_number(problem.period, felt, gravity=problem.gravity, current=problem.current)
        )
    else:
        k = 2 * np.pi / problem.wavelength
    intrinsic = 2 * np.pi / problem.period - k * problem.current
    speed = intrinsic * problem.height / 2 / np.tanh(k * felt)
    return problem.solution(k, np.array([problem.height / 2]), np.array([speed]), deep=deep)
