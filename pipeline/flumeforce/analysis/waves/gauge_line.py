"""What several gauges along the flume tell of a regular wave: its celerity and its reflection."""

from collections.abc import Mapping
from contextlib import suppress
from itertools import combinations

import numpy as np

from flumeforce.analysis.results.waves import Celerity, Separation
from flumeforce.analysis.setup import WaveSetup
from flumeforce.errors import AnalysisError, WaveError
from flumeforce.kinematics.theories import wave_of_first_harmonic
from flumeforce.signals.reflection import (
    resolves_directions,
    separate_directions,
    wave_number_between,
)


def separate_incident(setup: WaveSetup, first: Mapping[str, complex], period: float) -> Separation:
    """From the `first` harmonic (m) of each gauge."""
    names, problem = setup.wave_gauges, setup.wave_problem(np.nan, period)
    positions = np.array([setup.x[name] for name in names])
    amplitudes = np.array([first[name] for name in names])
    linear = k = float(setup.linear_wave_number(period))
    try:
        back = float(setup.linear_wave_number(period, direction=-1))
    except WaveError:
        raise AnalysisError(
            "no reflected wave can travel against this current. Remove analysis.incident."
        ) from None
    # A steep wave is longer than the linear one, and that would pass for reflection.
    with suppress(WaveError):  # gauges at an antinode may read more than any one wave can be
        k = wave_of_first_harmonic(np.abs(amplitudes).mean(), problem).wave_number
    for _ in range(3):
        _require_spacing(names, positions, (k + back) / 2 if setup.current else k)
        incident, reflected = separate_directions(amplitudes, positions, k, back)
        wave = wave_of_first_harmonic(float(abs(incident)), problem)
        used, k = k, wave.wave_number
        if abs(k - used) < 1e-4 * linear:
            break
    return Separation(
        wave.height,
        float(abs(reflected / incident)),
        float(np.angle(incident)),
        float(np.angle(reflected)),
        used,
    )


def _require_spacing(names: tuple[str, ...], positions: np.ndarray, k: float) -> None:
    if not resolves_directions(positions, k):
        spacings = ", ".join(
            f"{abs(a - b) * k / (2 * np.pi):.2f}" for a, b in combinations(positions, 2)
        )
        raise AnalysisError(
            f"the spacing of the gauges {', '.join(names)} is {spacings} wavelengths of "
            f"{2 * np.pi / k:.3g} m: within 0.05 of a multiple of half a wavelength, where "
            "incident and reflected waves look alike. List other gauges in analysis.incident, "
            "ideally a quarter wavelength apart."
        )


def measured_celerity(
    setup: WaveSetup, first: Mapping[str, complex], period: float
) -> Celerity | None:
    """From the pair that was named, or else the two gauges nearest the body that stand apart."""
    x = setup.x
    apart = [(a, b) for a, b in combinations(first, 2) if x[a] != x[b]]
    pair = setup.pair or min(apart, key=lambda p: abs(x[p[0]]) + abs(x[p[1]]), default=None)
    if pair is None or not set(pair) <= set(first):
        return None
    (a, b), expected = pair, float(setup.linear_wave_number(period))
    k = wave_number_between(first[a], first[b], x[b] - x[a], expected=expected)
    return Celerity(2 * np.pi / k / period, 2 * np.pi / k) if k > 0 else None
