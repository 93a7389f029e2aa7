"""Which sensors separate the reflection, where the user has not said."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from flumeforce.analysis.results.waves import Separation
from flumeforce.analysis.setup import WaveSetup
from flumeforce.analysis.waves.separation import responses
from flumeforce.kinematics.wave import RegularWave
from flumeforce.signals.reflection import resolves_directions

LEAST_SENSOR_ERROR = 0.01  # a gauge is seldom better, whatever is declared
_WAVE_NUMBER_ERROR = 0.005  # from the depth, the walls and the return current
_WORTH_A_SPARE_GAUGE = 1.5  # times the error; a gauge beyond two checks the others
_LARGEST_MISFIT = 0.05


class Line(NamedTuple):
    """Sensors, and the errors to expect of them, over the incident amplitude."""

    sensors: tuple[str, ...]
    error: float  # of both waves at the body
    reflection_error: float

    def doubt(self, found: Separation, setup: WaveSetup) -> str | None:
        """Why one gauge serves better, as a note that may be empty; None if it does not."""
        if found.misfit > _LARGEST_MISFIT:
            return (
                f"The gauges {', '.join(self.sensors)} differ by {found.misfit:.0%} from any pair "
                "of waves, so only one is used. Check their x and gains, and the depth."
            )
        if self.reflection_error < max(setup.unmeasured_reflection, found.reflection / 2):
            return None
        return cannot_separate(self.sensors) if setup.unmeasured_reflection else ""


def cannot_separate(sensors: Sequence[str]) -> str:
    return f"The channels {', '.join(sensors)} cannot separate the reflection of these waves."


def eligible_gauges(setup: WaveSetup, period: float) -> list[str]:
    """In order of x: those on the main gauge's clock, and upwave of a body that may reflect."""
    body, wavelength = setup.body, setup.linear_wave(period).wavelength
    disturbs = bool(body and body.diameter > body.reflects_from * wavelength)
    gauges = [
        name
        for name in setup.measuring("elevation")
        if setup.shares_file(name, str(setup.gauge)) and not (disturbs and setup.x[name] >= 0)
    ]
    return sorted(gauges, key=lambda name: setup.x[name])


def best_line(setup: WaveSetup, gauges: Sequence[str], period: float) -> Line | None:
    """The neighbouring `gauges` that promise most, or None if none resolve the two directions."""
    wave = setup.linear_wave(period)
    lines = [
        expected_errors(setup, gauges[first:stop], wave)
        for first in range(len(gauges))
        for stop in range(first + 2, len(gauges) + 1)
        if resolves_directions(np.array([setup.x[g] for g in gauges[first:stop]]), wave.wave_number)
    ]
    least = min((line.error for line in lines), default=0.0)
    good = [line for line in lines if line.error <= _WORTH_A_SPARE_GAUGE * least]
    return max(good, key=lambda line: (len(line.sensors), -line.error), default=None)


def expected_errors(setup: WaveSetup, sensors: Sequence[str], wave: RegularWave) -> Line:
    matrix, k = responses(setup, sensors, wave)[0], wave.wave_number
    declared = [np.hypot(setup.gain_sd[name], k * setup.x_sd[name]) for name in sensors]
    inverse, x = np.linalg.pinv(matrix), np.array([setup.x[name] for name in sensors])
    variances = np.abs(inverse) ** 2 @ np.maximum(declared, LEAST_SENSOR_ERROR) ** 2
    variances += np.abs(inverse @ (_WAVE_NUMBER_ERROR * k * x * matrix[:, 0])) ** 2
    return Line(tuple(sensors), float(np.sqrt(variances.sum())), float(np.sqrt(variances[1])))
