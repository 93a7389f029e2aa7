"""The incident and the reflected part of a regular wave, from several sensors' first harmonics."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations

import numpy as np

from flumeforce.analysis.results.waves import Separation
from flumeforce.analysis.setup import WaveSetup
from flumeforce.arrays import Array, ComplexArray
from flumeforce.errors import AnalysisError, WaveError
from flumeforce.kinematics.theories import wave_of_first_harmonic
from flumeforce.kinematics.wave import RegularWave
from flumeforce.signals.reflection import resolves_directions


def separate_incident(
    setup: WaveSetup,
    sensors: Sequence[str],
    first: Mapping[str, complex],
    period: float,
    near: RegularWave | None = None,
) -> tuple[Separation, RegularWave]:
    """From the `first` harmonics of gauges (m) and perhaps of a velocimeter (m/s).

    Also returns the incident wave. `near` is one close to it, which spares the solver time.
    """
    problem = replace(setup.wave_problem(np.nan, period), near=near)
    gauges = [name for name in sensors if setup.measures[name] == "elevation"]
    readings = np.array([first[name] for name in sensors])
    wave = near or setup.linear_wave(period)
    # A steep wave is longer than the linear one, and that would pass for reflection.
    with suppress(WaveError):  # gauges at an antinode may read more than any one wave can be
        if near is None:
            wave = wave_of_first_harmonic(float(np.mean([abs(first[g]) for g in gauges])), problem)
    for _ in range(4):
        matrix, scales = responses(setup, sensors, wave)
        if len(gauges) == len(sensors):
            _require_spacing(setup, gauges, wave)
        parts = np.linalg.lstsq(matrix, readings / scales)[0]
        used = wave.wave_number
        wave = wave_of_first_harmonic(float(abs(parts[0])), replace(problem, near=wave))
        if abs(wave.wave_number - used) < (1e-7 if near else 1e-4) * used:
            break
    (incident, reflected), spare = parts, len(sensors) - 2
    residual = np.linalg.norm(readings / scales - matrix @ parts) / abs(incident)
    separation = Separation(
        wave.height,
        float(abs(reflected / incident)),
        tuple(sensors),
        float(abs(incident)),
        float(np.angle(incident)),
        float(np.angle(reflected)),
        used,
        float(residual / np.sqrt(spare)) if spare else 0.0,
    )
    return separation, wave


def responses(
    setup: WaveSetup, sensors: Sequence[str], wave: RegularWave
) -> tuple[ComplexArray, Array]:
    """What each sensor reads of unit incident and reflected waves at x = 0, shape (sensors, 2).

    Its row is in metres of incident wave; the second result turns that into the sensor's own unit.
    """
    try:
        back = setup.free_train(1.0, 1, wave.period, direction=-1)
    except WaveError:
        raise AnalysisError(
            "no reflected wave can travel against this current. Remove analysis.incident."
        ) from None
    x = np.array([setup.x[name] for name in sensors])
    onward, returning = (
        setup.damped(k, wave.angular_frequency) for k in (wave.wave_number, -back.wave_number)
    )
    matrix = np.column_stack([np.exp(-1j * onward * x), np.exp(1j * returning * x)])
    scales = np.ones(x.size)
    for row, name in enumerate(sensors):
        if setup.measures[name] != "elevation":
            z = np.array(setup.level_of(name))
            scales[row] = wave.velocity_amplitudes(z)[0] / wave.elevation_harmonics[0]
            matrix[row, 1] *= back.velocity(np.array(0.0), z, setup.depth)[0] / scales[row]
    return matrix, scales


def _require_spacing(setup: WaveSetup, gauges: Sequence[str], wave: RegularWave) -> None:
    positions, k = np.array([setup.x[name] for name in gauges]), wave.wave_number
    if setup.current:
        k = (k + float(setup.linear_wave_number(wave.period, direction=-1))) / 2
    if not resolves_directions(positions, k):
        spacings = ", ".join(
            f"{abs(a - b) * k / (2 * np.pi):.2f}" for a, b in combinations(positions, 2)
        )
        raise AnalysisError(
            f"the spacing of the gauges {', '.join(gauges)} is {spacings} wavelengths of "
            f"{2 * np.pi / k:.3g} m: within 0.05 of a multiple of half a wavelength, where "
            "incident and reflected waves look alike. List other gauges in analysis.incident, "
            "ideally a quarter wavelength apart."
        )
