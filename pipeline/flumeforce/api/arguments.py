"""From a call's arrays and arguments to the channels and settings that a campaign would have."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import ValidationError

from flumeforce.analysis.chain import analyse
from flumeforce.analysis.channels import Channels, Records
from flumeforce.analysis.run import RunAnalysis
from flumeforce.analysis.screening import screened
from flumeforce.arrays import Array
from flumeforce.campaign.mistakes import explain
from flumeforce.campaign.settings import Settings
from flumeforce.errors import AnalysisError, FlumeforceError, SettingError
from flumeforce.signals.period import estimate_period
from flumeforce.signals.series import Signal

_SETTING = re.compile(r"\b(?:analysis|water|flume|fit|channels\.\w+)\.(\w+)")
# What a message says of a campaign, and what it should say of a call.
_REWORDED = {
    r"channels\.\w+\.column(, or remove the channel)?": "the array",
    r"channels\.load\.gain_sd": "load_gain_sd",
    r"channels\.elevation\w*\.(x|x_sd|gain_sd)\b": r"gauge_\1",
    r"analysis\.incident": "the line",
    r"Export the part": "Pass the part",
}


def as_series(name: str, values: ArrayLike) -> Array:
    try:
        series: Array = np.ma.filled(np.ma.asarray(values, dtype=float), np.nan)
    except (TypeError, ValueError):
        raise AnalysisError(f"{name} must be a series of numbers.") from None
    if series.ndim == 2 and 1 in series.shape:  # a table of one column
        series = series.ravel()
    if series.ndim != 1 or not series.size:
        raise AnalysisError(f"{name} must be one series, but has the shape {series.shape}.")
    return series


def require_one_index(*series: Any) -> None:
    """pandas Series are paired by position, which is right only if their indexes agree."""
    parts = [part for own in series for part in (own if _is_list_of_series(own) else [own])]
    indexes = [own.index for own in parts if hasattr(own, "iloc") and len(own) ** 2 >= own.size]
    if any(not index.equals(indexes[0]) for index in indexes):
        raise AnalysisError(
            "the Series have different indexes, and so may not be simultaneous. Align them, or "
            "pass .to_numpy() if they are."
        )


def _is_list_of_series(given: Any) -> bool:
    return isinstance(given, list | tuple) and len(given) > 1 and np.size(given[0]) > 1


def for_each(name: str, value: Any, count: int) -> list[Any]:
    """One value for all the gauges, or one for each."""
    if np.ndim(value) and len(value) != count:
        raise AnalysisError(f"{name} has {len(value)} values, but there are {count} gauges.")
    return list(value) if np.ndim(value) else [value] * count


def as_gauges(elevation: Any, positions: Any) -> tuple[dict[str, Array], list[Any]]:
    """The series by channel, and their places. Several may be the rows or columns of a table."""
    places = list(positions) if np.ndim(positions) else [positions]
    if len(places) == 1:
        if (
            getattr(elevation, "ndim", 1) == 2
            and min(elevation.shape) > 1
            or _is_list_of_series(elevation)
        ):
            raise AnalysisError("elevation holds several series. Give gauge_x a position for each.")
        return {"elevation": as_series("elevation", elevation)}, places
    if getattr(elevation, "ndim", 0) == 2:
        table = np.asanyarray(elevation)
        elevation = table if len(table) < table.shape[1] else table.T
    if (count := len(elevation)) != len(places):
        raise AnalysisError(
            f"{len(places)} positions are given, but {count} series of elevation. Give a list "
            "with a series for each gauge."
        )
    names = [f"elevation_{number}" for number in range(1, count + 1)]
    return {n: as_series(n, values) for n, values in zip(names, elevation, strict=True)}, places


def settings_of(sections: Mapping[str, Any]) -> Settings:
    """An argument that is None is left out, and so takes a campaign's default."""
    try:
        return Settings.model_validate(_given(sections))
    except ValidationError as error:
        raise AnalysisError(" ".join(explain(error, Settings)[0])) from None


def ingested(series: Mapping[str, Array], settings: Settings) -> RunAnalysis:
    if len({values.size for values in series.values()}) > 1:
        sizes = ", ".join(f"{name} has {values.size}" for name, values in series.items())
        raise AnalysisError(
            f"the series must share their samples, but {sizes}. Cut them to the same span, or "
            "use a campaign, in which each channel has its own rate and start."
        )
    records, rate = {}, settings.record.sample_rate
    assert rate
    for name, channel in settings.channels.items():
        raw = Signal(series[name], rate, -channel.delay, channel.si_unit)
        records[name] = replace(
            screened(name, raw, "its array", "index {}".format), rig=channel.rig
        )
    return analyse(Records(records), settings.setup(), until="ingest")


def kind_of(kind: str, channels: Channels) -> str:
    """For "auto": regular if the surface at the gauge of highest variance repeats itself after a period."""
    if kind not in ("auto", "regular", "irregular"):
        raise AnalysisError(f'kind must be "auto", "regular" or "irregular", not "{kind}".')
    if kind != "auto":
        return kind
    gauges = [channel.signal for channel in channels if channel.measures == "elevation"]
    gauge = max(gauges, key=lambda signal: signal.values.std())
    return "regular" if estimate_period(gauge.values, gauge.sample_rate).is_regular else "irregular"


@contextmanager
def naming_arguments() -> Iterator[None]:
    """Errors name the call's arguments, where they would name a campaign's settings."""
    try:
        yield
    except FlumeforceError as problem:
        text = f"{problem.key} {problem}" if isinstance(problem, SettingError) else str(problem)
        kind = AnalysisError if isinstance(problem, SettingError) else type(problem)
        raise kind(in_arguments(text)) from None


def in_arguments(text: str) -> str:
    for pattern, replacement in _REWORDED.items():
        text = re.sub(pattern, replacement, text)
    return _SETTING.sub(r"\1", text).replace("record.sample_rate", "sample_rate")


def _given(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _given(own) for key, own in value.items() if own is not None}
    return value.tolist() if hasattr(value, "tolist") else value
