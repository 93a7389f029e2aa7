"""One entry to every regular-wave theory."""

import warnings
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from flumeforce.arrays import require_positive
from flumeforce.errors import ValidityWarning, WaveError
from flumeforce.kinematics.dispersion import wave_number
from flumeforce.kinematics.stokes import stokes_wave
from flumeforce.kinematics.stream import stream_wave
from flumeforce.kinematics.validity import Excess, breaking_height, range_excess
from flumeforce.kinematics.wave import RegularWave
from flumeforce.water import STANDARD_GRAVITY

THEORIES = ("auto", "linear", "deep", "stokes2", "stokes3", "stokes5", "stream")

# Below this ka / tanh³ kh, linear loads are within 0.1 % of the nonlinear ones.
_NEGLIGIBLE_NONLINEARITY = 5e-4


class Solution(NamedTuple):
    wave: RegularWave
    excess: Excess | None


def regular_wave(
    height: float,
    period: float,
    depth: float,
    theory: str = "auto",
    *,
    current: float = 0.0,
    wavelength: float | None = None,
    gravity: float = STANDARD_GRAVITY,
) -> RegularWave:
    """The wave of `height` (m) and `period` (s) in `depth` (m), with its crest at t = 0.

    `current` (m/s) is the mean velocity at a fixed point below the troughs. A measured
    `wavelength` (m) replaces the dispersion relation in the theories "linear" and "deep".
    Raises `WaveError` past breaking, and warns where the theory is used past its range.
    """
    wave, excess = solve_wave(
        height, period, depth, theory, current=current, wavelength=wavelength, gravity=gravity
    )
    if excess:
        warnings.warn(
            f'The theory "{theory}" is past its range: {excess.measure} is {excess.value:.3g} and '
            f'its limit {excess.limit:g}. Use the theory "auto".',
            ValidityWarning,
            stacklevel=2,
        )
    return wave


def solve_wave(
    height: float,
    period: float,
    depth: float,
    theory: str = "auto",
    *,
    current: float = 0.0,
    wavelength: float | None = None,
    gravity: float = STANDARD_GRAVITY,
) -> Solution:
    """`regular_wave` for batches: what would be a warning is returned beside the wave."""
    if theory not in THEORIES:
        raise WaveError(f'There is no theory "{theory}". Choose from {", ".join(THEORIES)}.')
    if wavelength is not None and theory not in ("linear", "deep"):
        raise WaveError(f'A given wavelength needs the theory "linear" or "deep", not "{theory}".')
    require_positive(height=height, wavelength=1.0 if wavelength is None else wavelength)
    k = float(wave_number(period, depth, gravity=gravity, current=current))
    depth_felt = min(depth, 1e3 / k)  # keeps infinite depth out of the nonlinear solvers
    highest = breaking_height(2 * np.pi / k, depth)
    if height > highest:
        raise WaveError(
            f"A wave of height {height:.4g} m and period {period:.4g} s is past breaking in "
            f"{depth:.4g} m of water, where the highest is {highest:.4g} m. "
            "Check the height, the depth and their units."
        )
    if theory == "auto":
        nonlinearity = k * height / 2 / np.tanh(k * depth) ** 3
        theory = "linear" if nonlinearity < _NEGLIGIBLE_NONLINEARITY else "stream"

    if theory == "stream":
        solved = stream_wave(height, period, depth_felt, current=current, gravity=gravity)
        wave = replace(solved, depth=depth)
    elif theory.startswith("stokes"):
        order = int(theory[-1])
        wave = stokes_wave(height, period, depth, order=order, current=current, gravity=gravity)
    else:
        felt = np.inf if theory == "deep" else depth
        if wavelength is None:
            used = float(wave_number(period, felt, gravity=gravity, current=current))
        else:
            used = 2 * np.pi / wavelength
        speed = (2 * np.pi / period - used * current) * height / 2 / np.tanh(used * felt)
        wave = RegularWave(
            theory, height, period, depth, used, np.array([height / 2]), np.array([speed]), current
        )
    return Solution(wave, range_excess(wave, 2 * np.pi / k))


def wave_of_first_harmonic(
    amplitude: float, period: float, depth: float, *, current: float, gravity: float
) -> RegularWave:
    """The steady wave whose surface has a first harmonic of `amplitude` (m)."""
    height, previous = 2 * amplitude, (0.0, 0.0)
    for _ in range(12):
        wave = solve_wave(height, period, depth, current=current, gravity=gravity).wave
        first = wave.elevation_harmonics[0]
        if abs(first / amplitude - 1) < 1e-5:
            break
        slope = (height - previous[0]) / (first - previous[1])
        previous, height = (height, first), height + slope * (amplitude - first)
    return wave
