"""Regular waves: the steady part, its mean wave, its phase and its harmonics."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import combinations

import numpy as np

from flumeforce.analysis.channels import Channels, Fault
from flumeforce.analysis.results.window import Celerity, Window
from flumeforce.analysis.setup import Setup
from flumeforce.analysis.waves.line import with_separation
from flumeforce.analysis.waves.span import period_at_gauge, usable_span
from flumeforce.analysis.waves.steady import SteadyPart, steady_part
from flumeforce.arrays import ComplexArray
from flumeforce.errors import AnalysisError
from flumeforce.signals.harmonics import (
    SAMPLES_FOR_PHASE,
    InstantaneousPhase,
    cycle_amplitudes,
    harmonics,
    track_phase,
)
from flumeforce.signals.noise import white_noise
from flumeforce.signals.reflection import wave_number_between
from flumeforce.signals.series import Signal

_HARMONICS = 5
_FEWEST_BEFORE_REFLECTION = 2  # waves
_PASSED_WHOLE = 0.6  # of a low-pass cut-off; the gain is 0.98 there
_WELL_SAMPLED = 0.3  # of the sample rate; above this, higher harmonics fold onto a frequency
_FRONT = 0.05  # of the waves' amplitude; the reflection of anything lower is negligible


def regular_window(channels: Channels, setup: Setup, missing: Sequence[Fault]) -> Window:
    signals = channels.signals
    span = usable_span(setup, signals)
    # In a partly standing wave, the gauge furthest from a node shows the waves best.
    name = max(setup.wave_gauges, key=lambda n: signals[n].between(*span).values.std())
    (start, end, waves, steadiness, notes), is_clear = _before_reflection(
        setup, signals, name, span, missing
    )
    if is_clear:
        notes.append(
            f"The beach, {setup.flume.beach:g} m on, reflects nothing back in time for the window."
        )
    gauges = {other: signals[other] for other in setup.measuring("elevation")}
    wave_phase, spectra = _harmonics(gauges, name, start, end, waves.period.mean())
    period = waves.period.mean() if waves.start.size > 1 else wave_phase.period
    first = {other: complex(amplitudes[1]) for other, amplitudes in spectra.items()}
    surface, velocity = signals[name].between(start, end).values, None
    if velocimeter := setup.first("velocity_x"):
        velocity = harmonics(signals[velocimeter].between(start, end), wave_phase, _HARMONICS)[1]
    window = Window(
        start,
        end,
        name,
        waves,
        waves.start.size,
        height=waves.height.mean(),
        period=period,
        main_period=period,
        phase=wave_phase,
        harmonics=spectra,
        velocity_harmonic={velocimeter: complex(velocity or 0)} if velocimeter else {},
        valid_harmonics=_valid_harmonics(channels, list(spectra), period),
        harmonic_noise=2 * white_noise(surface) / surface.size**0.5,
        precedes_reflection=is_clear,
        celerity=measured_celerity(setup, first, period),
        steadiness=steadiness,
        notes=tuple(notes),
    )
    return with_separation(window, setup, signals)


def _before_reflection(
    setup: Setup,
    signals: Mapping[str, Signal],
    name: str,
    span: tuple[float, float],
    missing: Sequence[Fault],
) -> tuple[SteadyPart, bool]:
    """The steady part, and whether it is known to end before the beach's reflection is back."""
    if setup.flume.beach is None:
        return steady_part(setup, signals, name, *span, missing), False
    period = period_at_gauge(name, signals[name].between(*span)).period
    back = reflection_returns(setup, name, signals[name], period)
    if back is not None and not setup.analysis.window and back > span[0] + 2 * period:
        with suppress(AnalysisError):
            early = steady_part(setup, signals, name, span[0], min(span[1], back), missing)
            if early.waves.start.size >= _FEWEST_BEFORE_REFLECTION and early.is_steady:
                return early, True
    part = steady_part(setup, signals, name, *span, missing)
    if back is None:
        part.notes.append(
            "flume.beach is not used, since the record does not begin in still water."
        )
    elif part.end > back:
        part.notes.append(
            f"The window holds the beach's reflection, which is back at {back:.4g} s."
        )
    return part, back is not None and part.end <= back


def _harmonics(
    gauges: Mapping[str, Signal], name: str, start: float, end: float, period: float
) -> tuple[InstantaneousPhase, dict[str, ComplexArray]]:
    """The phase at the gauge `name`, and against it the harmonics of all that cover the window."""
    windows = {other: gauge.between(start, end) for other, gauge in gauges.items()}
    wave_phase, own = track_phase(windows[name], period, _HARMONICS)
    return wave_phase, {
        other: own if other == name else harmonics(part, wave_phase, _HARMONICS)
        for other, part in windows.items()
        if other == name or part.values.size > 0.9 * (end - start) * part.sample_rate
    }


def _valid_harmonics(channels: Channels, gauges: list[str], period: float) -> int:
    """How many harmonics the gauges' filters and sample rates leave as they were."""
    limits = [_WELL_SAMPLED * channels[name].signal.sample_rate for name in gauges]
    limits += [_PASSED_WHOLE * f for name in gauges if (f := channels[name].lowpass)]
    return min(int(min(limits) * period), _HARMONICS)


def reflection_returns(setup: Setup, name: str, gauge: Signal, period: float) -> float | None:
    """The time (s) at which it reaches the body, or the gauge `name` if that comes first.

    None if there is no beach, or if the record does not show the first waves arriving.
    """
    if setup.flume.beach is None or (front := _front(gauge, period)) is None:
        return None
    places = [setup.channels[other].x for other in setup.wave_gauges] + [0.0] * bool(setup.body)
    there = setup.medium.travel_time(period, setup.flume.beach - setup.channels[name].x, 1)
    return front + there + setup.medium.travel_time(period, setup.flume.beach - max(places), -1)


def _front(gauge: Signal, period: float) -> float | None:
    coarse = gauge.coarsened(SAMPLES_FOR_PHASE / period)
    centres = np.arange(coarse.start + period / 2, coarse.end - period / 2, period / 8)
    if not centres.size:
        return None
    turn = 2 * np.pi / period
    values = coarse.values - coarse.values.mean()
    envelope = np.abs(cycle_amplitudes(turn * coarse.times, values, turn * centres))
    first = int(np.argmax(envelope > _FRONT * envelope.max()))
    return float(centres[first]) if first else None


def measured_celerity(setup: Setup, first: Mapping[str, complex], period: float) -> Celerity | None:
    """From the pair that was named, or else the two gauges nearest the body that stand apart."""
    x = {name: setup.channels[name].x for name in setup.channels}
    apart = [(a, b) for a, b in combinations(first, 2) if x[a] != x[b]]
    pair = setup.analysis.pair or min(
        apart, key=lambda p: abs(x[p[0]]) + abs(x[p[1]]), default=None
    )
    if pair is None or not set(pair) <= set(first):
        return None
    (a, b), expected = pair, float(setup.medium.wave_number(period))
    k = wave_number_between(first[a], first[b], x[b] - x[a], expected=expected)
    return Celerity(2 * np.pi / k / period, 2 * np.pi / k) if k > 0 else None
