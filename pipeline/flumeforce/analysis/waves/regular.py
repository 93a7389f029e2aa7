"""Regular waves: the steady part, its mean wave, its phase and its harmonics."""

from collections.abc import Mapping

from flumeforce.analysis.results.waves import WaveResult
from flumeforce.analysis.setup import WaveSetup
from flumeforce.analysis.waves.gauge_line import measured_celerity, separate_incident
from flumeforce.analysis.waves.steady_part import steady_part
from flumeforce.analysis.waves.window import usable_span
from flumeforce.arrays import ComplexArray
from flumeforce.signals.harmonics import Carrier, harmonics, track_carrier
from flumeforce.signals.series import Signal

_HARMONICS = 5


def regular_waves(setup: WaveSetup, signals: Mapping[str, Signal]) -> WaveResult:
    start, end = usable_span(setup, signals)
    # In a partly standing wave, the gauge furthest from a node shows the waves best.
    name = max(setup.wave_gauges, key=lambda n: signals[n].between(start, end).values.std())
    start, end, waves, flags, notes = steady_part(setup, signals, name, start, end)
    gauges = {other: signals[other] for other in setup.measuring("elevation")}
    carrier, spectra = _harmonics(gauges, name, start, end, waves.period.mean())
    first = {other: complex(amplitudes[1]) for other, amplitudes in spectra.items()}
    period = waves.period.mean() if waves.start.size > 1 else carrier.period
    separation = separate_incident(setup, first, period) if setup.incident else None
    return WaveResult(
        start,
        end,
        name,
        waves,
        waves.start.size,
        height=separation.incident_height if separation else waves.height.mean(),
        period=period,
        main_period=period,
        carrier=carrier,
        harmonics=spectra,
        celerity=measured_celerity(setup, first, period),
        separation=separation,
        flags=tuple(flags),
        notes=tuple(notes),
    )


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
