"""Airy's linear wave, in finite depth or with the profile of deep water."""

import numpy as np

from flumeforce.kinematics.dispersion import wave_number
from flumeforce.kinematics.wave import RegularWave, WaveProblem


def linear_wave(problem: WaveProblem, *, deep: bool = False) -> RegularWave:
    """The wave of linear (Airy) theory for `problem`, both in SI.

    `deep` takes the dispersion and the e^kz profile of deep water, as in Higuchi's (4). A
    wavelength in `problem` replaces the dispersion relation.
    """
    profile_depth = np.inf if deep else problem.depth
    if problem.wavelength is None:
        k = float(
            wave_number(
                problem.period, profile_depth, gravity=problem.gravity, current=problem.current
            )
        )
    else:
        k = 2 * np.pi / problem.wavelength
    intrinsic_frequency = 2 * np.pi / problem.period - k * problem.current
    speed = intrinsic_frequency * problem.height / 2 / np.tanh(k * profile_depth)
    return problem.solution(k, np.array([problem.height / 2]), np.array([speed]), deep=deep)
