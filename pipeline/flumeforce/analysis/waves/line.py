"""Which sensors separate the reflection, where the user has not said."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from flumeforce.analysis.results.window import Separation, Window
from flumeforce.analysis.setup import Setup
from flumeforce.analysis.waves.separation import (
    responses,
    sensors_of,
    separate_incident,
    separate_spectrum,
)
from flumeforce.analysis.waves.span import for_spectrum
from flumeforce.errors import AnalysisError
from flumeforce.kinematics.wave import RegularWave
from flumeforce.signals.harmonics import harmonics
from flumeforce.signals.reflection import resolves_directions
from flumeforce.signals.series import Signal

LEAST_SENSOR_ERROR = 0.01  # a gauge is seldom better, whatever is declared
_WAVE_NUMBER_ERROR = 0.005  # from the depth, the walls and the return current
_WORTH_A_SPARE_GAUGE = 1.5  # times the error; a gauge beyond two checks the others
_LARGEST_MISFIT = 0.05
_UNSTEADY = 0.03  # a gauge's change between the window's halves, beyond the main gauge's
_MOST_BY_VELOCIMETER = 0.3  # a larger reflection is more likely a fault of the velocimeter
_LEAST_UNASKED = 0.8


class Line(NamedTuple):
    """Sensors, and the errors to expect of them, over the incident amplitude."""

    sensors: tuple[str, ...]
    error: float  # of both waves at the body
    reflection_error: float

    def doubt(self, found: Separation, setup: Setup) -> str | None:
        """Why one gauge serves better, as a note that may be empty; None if it does not."""
        if found.residual > _LARGEST_MISFIT:
            return (
                f"The gauges {', '.join(self.sensors)} differ by {found.residual:.0%} from any pair "
                "of waves, so only one is used. Check their x and gains, and the depth."
            )
        if self.reflection_error < max(setup.unmeasured_reflection, found.reflection / 2):
            return None
        return cannot_separate(self.sensors) if setup.unmeasured_reflection else ""


def cannot_separate(sensors: Sequence[str]) -> str:
    return f"The channels {', '.join(sensors)} cannot separate the reflection of these waves."


def eligible_gauges(setup: Setup, period: float) -> list[str]:
    """In order of x: those on the main gauge's clock, and upwave of a body that may reflect."""
    body, wavelength = setup.body, setup.medium.linear_wave(period).wavelength
    disturbs = bool(body and body.diameter > body.reflects_from * wavelength)
    gauges = [
        name
        for name in setup.measuring("elevation")
        if setup.channels[name].file == setup.channels[str(setup.gauge)].file
        and not (disturbs and setup.channels[name].x >= 0)
    ]
    return sorted(gauges, key=lambda name: setup.channels[name].x)


def best_line(setup: Setup, gauges: Sequence[str], period: float) -> Line | None:
    """The neighbouring `gauges` that promise most, or None if none resolve the two directions."""
    wave = setup.medium.linear_wave(period)
    lines = [
        expected_errors(setup, gauges[first:stop], wave)
        for first in range(len(gauges))
        for stop in range(first + 2, len(gauges) + 1)
        if resolves_directions(
            np.array([setup.channels[g].x for g in gauges[first:stop]]), wave.wave_number
        )
    ]
    least = min((line.error for line in lines), default=0.0)
    good = [line for line in lines if line.error <= _WORTH_A_SPARE_GAUGE * least]
    return max(good, key=lambda line: (len(line.sensors), -line.error), default=None)


def expected_errors(setup: Setup, sensors: Sequence[str], wave: RegularWave) -> Line:
    matrix, k = responses(setup.medium, sensors_of(setup, sensors), wave)[0], wave.wave_number
    declared = [
        np.hypot(setup.channels[name].gain_sd, k * setup.channels[name].x_sd) for name in sensors
    ]
    inverse, x = np.linalg.pinv(matrix), np.array([setup.channels[name].x for name in sensors])
    variances = np.abs(inverse) ** 2 @ np.maximum(declared, LEAST_SENSOR_ERROR) ** 2
    variances += np.abs(inverse @ (_WAVE_NUMBER_ERROR * k * x * matrix[:, 0])) ** 2
    return Line(tuple(sensors), float(np.sqrt(variances.sum())), float(np.sqrt(variances[1])))


def with_separation(window: Window, setup: Setup, signals: Mapping[str, Signal]) -> Window:
    """By the gauges that were named, or else by any sensors that do better than one gauge."""
    if setup.analysis.incident:
        found = _separation(window, setup, setup.analysis.incident)
        return _separated(window, found)
    if not setup.chooses_line:
        return window
    notes: list[str] = []
    try:
        chosen = _by_gauges(window, setup, signals, notes) or _by_velocimeter(window, setup)
    except AnalysisError as problem:
        cause = str(problem).partition(". ")[0]
        chosen, notes = None, [f"The reflection was not separated: {cause[0].lower()}{cause[1:]}."]
    if chosen:
        return _separated(window, chosen)
    return replace(window, notes=(*window.notes, *filter(None, notes)))


def _separated(window: Window, separation: Separation) -> Window:
    return replace(window, separation=separation, height=separation.incident_height)


def _by_gauges(
    window: Window, setup: Setup, signals: Mapping[str, Signal], notes: list[str]
) -> Separation | None:
    gauges = [g for g in eligible_gauges(setup, window.period) if g in window.harmonics]
    if len({setup.channels[name].x for name in gauges}) < 2:
        return None
    limit = _change_in_window(window, signals[window.gauge]) + _UNSTEADY * window.height / 2
    steady = [name for name in gauges if _change_in_window(window, signals[name]) <= limit]
    if not (line := best_line(setup, steady, window.period)):
        notes += [cannot_separate(gauges)] if setup.unmeasured_reflection else []
        return None
    found = _separation(window, setup, line.sensors)
    if (doubt := line.doubt(found, setup)) is None:
        return found
    notes.append(doubt)
    return None


def _by_velocimeter(window: Window, setup: Setup) -> Separation | None:
    """Under a reflected crest the water moves backwards, which tells it from an incident one."""
    name, body = setup.first("velocity_x"), setup.body
    if not (name and setup.unmeasured_reflection) or setup.measured_kinematics:
        return None
    if setup.channels[name].z is None and (body is None or body.spans_depth):
        return None  # its level is not known
    sensors = (window.gauge, name)
    line = expected_errors(setup, sensors, setup.medium.linear_wave(window.period))
    found = _separation(window, setup, sensors)
    limit = max(_MOST_BY_VELOCIMETER, 2 * setup.unmeasured_reflection)
    return found if line.doubt(found, setup) is None and found.reflection < limit else None


def _change_in_window(window: Window, gauge: Signal) -> float:
    """Of the first harmonic (m), from the first half to the second."""
    assert window.phase
    middle = (window.start + window.end) / 2
    early, late = (
        harmonics(gauge.between(*half), window.phase, 2)[1]
        for half in ((window.start, middle), (middle, window.end))
    )
    return float(abs(late - early))


def with_chosen_line(window: Window, setup: Setup, signals: Mapping[str, Signal]) -> Window:
    """Separated by the declared gauges, if they do better than one."""
    gauges = [
        name
        for name in eligible_gauges(setup, window.main_period)
        if signals[name].start <= window.start and signals[name].end >= window.end
    ]
    if not window.spectrum or len({setup.channels[name].x for name in gauges}) < 2:
        return window
    note: str | None = cannot_separate(gauges) if setup.unmeasured_reflection else ""
    with suppress(AnalysisError):
        if line := best_line(setup, gauges, window.main_period):
            parts = {
                s: for_spectrum(window, signals[s.name]) for s in sensors_of(setup, line.sensors)
            }
            seconds = 1 / window.spectrum.frequency[1]
            spectrum, found = separate_spectrum(setup.medium, parts, seconds, window.spectrum)
            density, separated = spectrum.density, np.isfinite(np.asarray(spectrum.incident))
            covered = density[separated].sum() > _LEAST_UNASKED * density.sum()
            if covered and (note := line.doubt(found, setup)) is None:
                return replace(window, spectrum=spectrum, separation=found)
    return replace(window, notes=(*window.notes, *filter(None, [note])))


def _separation(window: Window, setup: Setup, names: Sequence[str]) -> Separation:
    sensors = sensors_of(setup, names)
    return separate_incident(setup.medium, sensors, window.first_harmonics, window.period)[0]
