"""What every kind of test needs of its window: channels that cover it, and waves in it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from flumeforce.analysis.flags import Flag, flag_above
from flumeforce.analysis.gaps import Fault
from flumeforce.analysis.results.waves import WaveResult
from flumeforce.analysis.setup import WaveSetup
from flumeforce.analysis.waves.losses import longest_unbroken
from flumeforce.errors import AnalysisError
from flumeforce.signals.crossings import Crossing, Waves
from flumeforce.signals.series import Signal
from flumeforce.signals.splitting import waves_of_sea
from flumeforce.signals.survey import Survey, rough_survey

_FAINTEST_PEAK = 60  # over the noise floor; white noise reaches about 20
_OVERHANG = 0.02  # of the window; a round number may end just past the last sample
_FAULTS = {
    "clipped": "at the limit of its range",
    "gaps": "missing and bridged",
    "spikes": "spiky or wrapped, and mended",
}
_LOST = "lost, with the waves that this touches,"


def usable_span(setup: WaveSetup, signals: Mapping[str, Signal]) -> tuple[float, float]:
    """The window that was given, or else all the time that the analysed channels share."""
    gauges = setup.wave_gauges if setup.kind.has_cycles else ()
    names = [*gauges, *setup.load_channels, *setup.velocimeter_channels] or signals
    used = {name: signals[name] for name in names}
    start, end = max(s.start for s in used.values()), min(s.end for s in used.values())
    spans = ", ".join(f"{name} {s.start:.6g} to {s.end:.6g} s" for name, s in used.items())
    if end <= start:
        raise AnalysisError(f"the channels do not overlap in time ({spans}). Check their delays.")
    if window := setup.window:
        slack = _OVERHANG * (window[1] - window[0]) + 1 / min(s.sample_rate for s in used.values())
        if window[0] < start - slack or window[1] > end + slack:
            raise AnalysisError(
                f"analysis.window, {window[0]:g} to {window[1]:g} s, is not inside the record "
                f"({spans}). Set a window on the record's own clock."
            )
        start, end = max(window[0], start), min(window[1], end)
    if not setup.kind.has_cycles:
        start, end = longest_unbroken(start, end, setup.lost)
    if any(s.between(start, end).values.size < 8 for s in used.values()):
        raise AnalysisError(f"only {end - start:.3g} s are left to analyse. Widen analysis.window.")
    return start, end


def survey_gauge(name: str, gauge: Signal) -> Survey:
    found = rough_survey(gauge)
    if found.prominence < _FAINTEST_PEAK or found.period * gauge.sample_rate < 4:
        raise no_waves(name, gauge)
    return found


def no_waves(name: str, gauge: Signal) -> AnalysisError:
    return AnalysisError(
        f'channel "{name}" shows no waves from {gauge.start:.4g} to {gauge.end:.4g} s, and may be dead. Check '
        f"channels.{name}.column, the sample rate and analysis.window."
    )


def waves_of(
    gauge: Signal, level: float, crossing: Crossing, *, is_periodic: bool = False
) -> Waves:
    """The waves about `level`, on the record's clock."""
    return waves_of_sea(gauge.with_values(gauge.values - level), crossing, is_periodic=is_periodic)[
        0
    ]


def fault_flags(faults: Iterable[Fault], window: WaveResult) -> list[Flag]:
    """A fault matters only inside the window."""
    seconds: dict[tuple[str, str, str], float] = defaultdict(float)
    for channel, kind, start, end, lost in faults:
        state = _LOST if lost else _FAULTS[kind]
        seconds[channel, kind, state] += max(min(end, window.end) - max(start, window.start), 0)
    return [
        flag
        for (channel, kind, state), total in sorted(seconds.items())
        for flag in flag_above(
            kind, f'The time (s) for which channel "{channel}" is {state}', total, 0.0
        )
    ]
