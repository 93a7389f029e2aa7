"""What several sensors along the flume tell of a regular wave: its celerity and its reflection."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import combinations

import numpy as np

from flumeforce.analysis.results.waves import Celerity, Separation, WaveResult
from flumeforce.analysis.setup import WaveSetup
from flumeforce.analysis.waves import line_choice
from flumeforce.analysis.waves.separation import separate_incident
from flumeforce.errors import AnalysisError
from flumeforce.signals.harmonics import harmonics
from flumeforce.signals.reflection import wave_number_between
from flumeforce.signals.series import Signal

_UNSTEADY = 0.03  # a gauge's change between the window's halves, beyond the main gauge's
_MOST_BY_VELOCIMETER = 0.3  # a larger reflection is more likely a fault of the velocimeter


def with_separation(
    waves: WaveResult, setup: WaveSetup, signals: Mapping[str, Signal]
) -> WaveResult:
    """By the gauges that were named, or else by any sensors that do better than one gauge."""
    if setup.incident:
        found = separate_incident(setup, setup.incident, waves.first_harmonics, waves.period)[0]
        return _separated(waves, found)
    if not setup.chooses_line:
        return waves
    notes: list[str] = []
    try:
        chosen = _by_gauges(waves, setup, signals, notes) or _by_velocimeter(waves, setup)
    except AnalysisError as problem:
        cause = str(problem).partition(". ")[0]
        chosen, notes = None, [f"The reflection was not separated: {cause[0].lower()}{cause[1:]}."]
    if chosen:
        return _separated(waves, chosen)
    return replace(waves, notes=(*waves.notes, *filter(None, notes)))


def _separated(waves: WaveResult, separation: Separation) -> WaveResult:
    return replace(waves, separation=separation, height=separation.incident_height)


def _by_gauges(
    waves: WaveResult, setup: WaveSetup, signals: Mapping[str, Signal], notes: list[str]
) -> Separation | None:
    gauges = [g for g in line_choice.eligible_gauges(setup, waves.period) if g in waves.harmonics]
    if len({setup.x[name] for name in gauges}) < 2:
        return None
    limit = _change_in_window(waves, signals[waves.gauge]) + _UNSTEADY * waves.height / 2
    steady = [name for name in gauges if _change_in_window(waves, signals[name]) <= limit]
    if not (line := line_choice.best_line(setup, steady, waves.period)):
        notes += [line_choice.cannot_separate(gauges)] if setup.unmeasured_reflection else []
        return None
    found = separate_incident(setup, line.sensors, waves.first_harmonics, waves.period)[0]
    if (doubt := line.doubt(found, setup)) is None:
        return found
    notes.append(doubt)
    return None


def _by_velocimeter(waves: WaveResult, setup: WaveSetup) -> Separation | None:
    """Under a reflected crest the water moves backwards, which tells it from an incident one."""
    name, body = setup.first("velocity_x"), setup.body
    if not (name and setup.unmeasured_reflection) or setup.measured_kinematics:
        return None
    if setup.z[name] is None and (body is None or body.spans_depth):
        return None  # its level is not known
    sensors = (waves.gauge, name)
    line = line_choice.expected_errors(setup, sensors, setup.linear_wave(waves.period))
    found = separate_incident(setup, sensors, waves.first_harmonics, waves.period)[0]
    limit = max(_MOST_BY_VELOCIMETER, 2 * setup.unmeasured_reflection)
    return found if line.doubt(found, setup) is None and found.reflection < limit else None


def _change_in_window(waves: WaveResult, gauge: Signal) -> float:
    """Of the first harmonic (m), from the first half to the second."""
    assert waves.carrier
    middle = (waves.start + waves.end) / 2
    early, late = (
        harmonics(gauge.between(*half), waves.carrier, 2)[1]
        for half in ((waves.start, middle), (middle, waves.end))
    )
    return float(abs(late - early))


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
