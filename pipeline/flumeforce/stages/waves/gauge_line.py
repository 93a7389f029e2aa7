"""What several gauges along the flume tell of a regular wave: its celerity and its reflection."""

from contextlib import suppress
from functools import partial
from itertools import combinations

import numpy as np

from flumeforce.campaign.settings.model import Settings
from flumeforce.errors import AnalysisError, WaveError
from flumeforce.kinematics.dispersion import wave_number
from flumeforce.kinematics.theories import wave_of_first_harmonic
from flumeforce.signals.reflection import (
    resolves_directions,
    separate_directions,
    wave_number_between,
)


def separate_incident(
    settings: Settings, first: dict[str, complex], period: float
) -> dict[str, float]:
    """From each gauge's first harmonic. Phases are at x = 0, against the carrier."""
    names, water = settings.wave_gauges, settings.water
    positions = np.array([settings.channels[name].x for name in names])
    amplitudes = np.array([first[name] for name in names])
    current = water.mean_current
    linear = k = float(wave_number(period, water.depth, gravity=water.gravity, current=current))
    try:
        back = float(wave_number(period, water.depth, gravity=water.gravity, current=-current))
    except WaveError:
        raise AnalysisError(
            "no reflected wave can travel against this current. Remove analysis.incident."
        ) from None
    wave_of = partial(
        wave_of_first_harmonic,
        period=period,
        depth=water.depth,
        current=current,
        gravity=water.gravity,
    )
    # A steep wave is longer than the linear one, and that would pass for reflection.
    with suppress(WaveError):  # gauges at an antinode may read more than any one wave can be
        k = wave_of(np.abs(amplitudes).mean()).wave_number
    for _ in range(3):
        _require_spacing(names, positions, (k + back) / 2 if current else k)
        incident, reflected = separate_directions(amplitudes, positions, k, back)
        wave = wave_of(float(abs(incident)))
        used, k = k, wave.wave_number
        if abs(k - used) < 1e-4 * linear:
            break
    return {
        "wave_height": wave.height,
        "incident_height": wave.height,
        "reflection": float(abs(reflected / incident)),
        "incident_phase": float(np.angle(incident)),
        "reflected_phase": float(np.angle(reflected)),
        "separation_wave_number": used,
    }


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
    settings: Settings, first: dict[str, complex], period: float
) -> dict[str, float]:
    """From `analysis.pair`, or else from the two gauges nearest the body that stand apart."""
    x = {name: settings.channels[name].x for name in first}
    apart = [(a, b) for a, b in combinations(x, 2) if x[a] != x[b]]
    pair = settings.analysis.pair or min(
        apart, key=lambda p: abs(x[p[0]]) + abs(x[p[1]]), default=None
    )
    if pair is None or not set(pair) <= set(first):
        return {}
    water, (a, b) = settings.water, pair
    expected = wave_number(period, water.depth, gravity=water.gravity, current=water.mean_current)
    k = wave_number_between(first[a], first[b], x[b] - x[a], expected=float(expected))
    if not k > 0:
        return {}
    return {"celerity_measured": 2 * np.pi / k / period, "wavelength_measured": 2 * np.pi / k}
