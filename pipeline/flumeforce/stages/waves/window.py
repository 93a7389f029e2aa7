"""What every kind of test needs of its window: channels that cover it, and waves in it."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from flumeforce.arrays import IndexArray
from flumeforce.campaign.settings.model import Settings
from flumeforce.errors import AnalysisError
from flumeforce.signals.crossings import Waves, find_waves
from flumeforce.signals.series import Signal
from flumeforce.signals.survey import Survey, survey
from flumeforce.stages.product import Products, Table

_FAINTEST_PEAK = 60  # over the noise floor; white noise reaches about 20
_OVERHANG = 0.02  # of the window; a round number may end just past the last sample


def usable_span(
    settings: Settings, signals: dict[str, Signal], names: Iterable[str]
) -> tuple[float, float]:
    """`analysis.window`, or else all the time that the channels `names` share."""
    used = {name: signals[name] for name in names}
    start, end = max(s.start for s in used.values()), min(s.end for s in used.values())
    spans = ", ".join(f"{name} {s.start:.6g} to {s.end:.6g} s" for name, s in used.items())
    if end <= start:
        raise AnalysisError(f"the channels do not overlap in time ({spans}). Check their delays.")
    if window := settings.analysis.window:
        slack = _OVERHANG * (window[1] - window[0]) + 1 / min(s.sample_rate for s in used.values())
        if window[0] < start - slack or window[1] > end + slack:
            raise AnalysisError(
                f"analysis.window, {window[0]:g} to {window[1]:g} s, is not inside the record "
                f"({spans}). Set a window on the record's own clock."
            )
        start, end = max(window[0], start), min(window[1], end)
    if any(s.between(start, end).values.size < 8 for s in used.values()):
        raise AnalysisError(f"only {end - start:.3g} s are left to analyse. Widen analysis.window.")
    return start, end


def analysed_channels(settings: Settings) -> list[str]:
    """The channels that must cover the window."""
    loads = [name for name, channel in settings.channels.items() if channel.is_load]
    velocimeter = [settings.first("velocity_x"), settings.first("velocity_z")]
    gauges = () if settings.kind == "current" else settings.wave_gauges
    return [*gauges, *loads, *filter(None, velocimeter)]


def survey_gauge(name: str, gauge: Signal) -> Survey:
    found = survey(gauge.values, gauge.sample_rate)
    if found.prominence < _FAINTEST_PEAK or found.period * gauge.sample_rate < 4:
        raise no_waves(name, gauge)
    return found


def no_waves(name: str, gauge: Signal) -> AnalysisError:
    return AnalysisError(
        f'channel "{name}" shows no waves from {gauge.start:.4g} to {gauge.end:.4g} s. Check '
        f"channels.{name}.column, the sample rate and analysis.window."
    )


def waves_of(gauge: Signal, level: float, settings: Settings) -> Waves:
    """The waves about `level`, on the record's clock."""
    waves = find_waves(gauge.values - level, gauge.sample_rate, crossing=settings.analysis.crossing)
    return waves._replace(start=waves.start + gauge.start)


def windowed(products: Products, channel: str) -> Signal:
    window = products["waves"].values
    return products["ingest"].signals[channel].between(window["window_start"], window["window_end"])


def wave_edges(products: Products, load: Signal) -> IndexArray:
    waves = products["waves"].tables["waves"]
    times = np.r_[waves["start"], waves["start"][-1] + waves["period"][-1]]
    edges = np.round((times - load.start) * load.sample_rate).astype(np.intp)
    return np.minimum(np.maximum(edges, 0), load.values.size - np.arange(edges.size)[::-1])


def main_period(waves: dict[str, Any]) -> float:
    """The peak period of irregular waves, or the period of regular ones."""
    return waves.get("Tp", waves["period"])


def wave_table(waves: Waves) -> Table:
    columns = zip(waves, ("s", "s", "m", "m", "m"), strict=True)
    return Table(**dict(zip(waves._fields, columns, strict=True)))
