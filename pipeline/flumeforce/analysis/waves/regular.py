"""Regular waves: the steady part, its mean wave, its phase and its harmonics."""

from collections.abc import Mapping
from contextlib import suppress

from flumeforce.analysis.results.channels import Channels
from flumeforce.analysis.results.waves import WaveResult
from flumeforce.analysis.setup import WaveSetup
from flumeforce.analysis.waves.beach import reflection_returns
from flumeforce.analysis.waves.gauge_line import measured_celerity, with_separation
from flumeforce.analysis.waves.steady_part import SteadyPart, steady_part
from flumeforce.analysis.waves.window import survey_gauge, usable_span
from flumeforce.arrays import ComplexArray
from flumeforce.errors import AnalysisError
from flumeforce.signals.harmonics import Carrier, harmonics, track_carrier
from flumeforce.signals.noise import white_noise
from flumeforce.signals.series import Signal

_HARMONICS = 5
_FEWEST_BEFORE_REFLECTION = 2  # waves
_PASSED_WHOLE = 0.6  # of a low-pass cut-off; the gain is 0.98 there
_WELL_SAMPLED = 0.3  # of the sample rate; above this, higher harmonics fold onto a frequency


def regular_waves(setup: WaveSetup, channels: Channels) -> WaveResult:
    signals = dict(channels.signals)
    span = usable_span(setup, signals)
    # In a partly standing wave, the gauge furthest from a node shows the waves best.
    name = max(setup.wave_gauges, key=lambda n: signals[n].between(*span).values.std())
    (start, end, waves, flags, notes), is_clear = _before_reflection(setup, signals, name, span)
    if is_clear:
        notes.append(
            f"The beach, {setup.beach:g} m on, reflects nothing back in time for the window."
        )
    gauges = {other: signals[other] for other in setup.measuring("elevation")}
    carrier, spectra = _harmonics(gauges, name, start, end, waves.period.mean())
    period = waves.period.mean() if waves.start.size > 1 else carrier.period
    first = {other: complex(amplitudes[1]) for other, amplitudes in spectra.items()}
    surface, velocity = signals[name].between(start, end).values, None
    if velocimeter := setup.first("velocity_x"):
        velocity = harmonics(signals[velocimeter].between(start, end), carrier, _HARMONICS)[1]
    found = WaveResult(
        start,
        end,
        name,
        waves,
        waves.start.size,
        height=waves.height.mean(),
        period=period,
        main_period=period,
        carrier=carrier,
        harmonics=spectra,
        velocity_harmonic={velocimeter: complex(velocity or 0)} if velocimeter else {},
        sound_harmonics=_sound_harmonics(channels, list(spectra), period),
        harmonic_noise=2 * white_noise(surface) / surface.size**0.5,
        precedes_reflection=is_clear,
        celerity=measured_celerity(setup, first, period),
        flags=tuple(flags),
        notes=tuple(notes),
    )
    return with_separation(found, setup, signals)


def _before_reflection(
    setup: WaveSetup, signals: Mapping[str, Signal], name: str, span: tuple[float, float]
) -> tuple[SteadyPart, bool]:
    """The steady part, and whether it is known to end before the beach's reflection is back."""
    if setup.beach is None:
        return steady_part(setup, signals, name, *span), False
    period = survey_gauge(name, signals[name].between(*span)).period
    back = reflection_returns(setup, name, signals[name], period)
    if back is not None and not setup.window and back > span[0] + 2 * period:
        with suppress(AnalysisError):
            early = steady_part(setup, signals, name, span[0], min(span[1], back))
            if early.waves.start.size >= _FEWEST_BEFORE_REFLECTION and not early.flags:
                return early, True
    part = steady_part(setup, signals, name, *span)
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
) -> tuple[Carrier, dict[str, ComplexArray]]:
    """The phase at the gauge `name`, and against it the harmonics of all that cover the window."""
    windows = {other: gauge.between(start, end) for other, gauge in gauges.items()}
    carrier, own = track_carrier(windows[name], period, _HARMONICS)
    return carrier, {
        other: own if other == name else harmonics(part, carrier, _HARMONICS)
        for other, part in windows.items()
        if other == name or part.values.size > 0.9 * (end - start) * part.sample_rate
    }


def _sound_harmonics(channels: Channels, gauges: list[str], period: float) -> int:
    """How many harmonics the gauges' filters and sample rates leave as they were."""
    limits = [_WELL_SAMPLED * channels.signals[name].sample_rate for name in gauges]
    limits += [_PASSED_WHOLE * f for name in gauges if (f := channels.conditioning[name].lowpass)]
    return min(int(min(limits) * period), _HARMONICS)
