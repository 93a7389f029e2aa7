"""From a logger's readings to SI: gains, calibration points, tares, units and cross-talk."""

from typing import Any

import numpy as np

from flumeforce.campaign.records.columns import RunFiles
from flumeforce.campaign.settings.channel import Channel
from flumeforce.campaign.settings.model import Settings
from flumeforce.campaign.units import unit_factor
from flumeforce.errors import AnalysisError, RecordError
from flumeforce.fitting.calibration import fit_calibration
from flumeforce.readers.record import RecordChannel
from flumeforce.signals.series import Signal


def scale_and_offset(
    files: RunFiles, name: str, column: RecordChannel, calibrations: list[dict[str, Any]]
) -> tuple[float, float]:
    """SI value = scale × reading + offset. A fitted calibration is added to `calibrations`."""
    channel = files.run.settings.channels[name]
    gain, offset = channel.gain or 1.0, channel.offset
    if points := channel.calibration:
        raw = points.raw or [_mean_reading(files, name, file) for file in points.files or ()]
        try:
            line = fit_calibration(np.array(raw), np.array(points.known))
        except AnalysisError as problem:
            raise AnalysisError(
                f"channels.{name}.calibration: {problem}. Check their order."
            ) from None
        gain, offset = line.slope, line.intercept
        described = {
            "channel": name,
            "unit": channel.unit,
            "raw": list(raw),
            "known": list(points.known),
        }
        calibrations.append(described | line._asdict())
    if channel.tare:
        offset = -gain * _mean_reading(files, name, channel.tare)
    factor = _unit_factor(name, channel, column, files.notes)
    return gain * factor, offset * factor


def _mean_reading(files: RunFiles, name: str, file: str) -> float:
    values = files.column(name, files.run.resolved(file)).values
    if np.isinf(values).any():
        raise RecordError(f'channel "{name}" is over range in {file}. Leave that record out.')
    return float(np.nanmean(values))


def _unit_factor(name: str, channel: Channel, column: RecordChannel, notes: list[str]) -> float:
    try:
        in_file = unit_factor(column.unit, channel.si_unit) if column.unit else None
    except ValueError:
        in_file = None
    scaled = channel.gain is not None or channel.calibration is not None
    if column.unit and in_file is None and not scaled:
        raise RecordError(
            f'channel "{name}" is recorded in "{column.unit}", which is no unit of '
            f"{channel.measures}. Set channels.{name}.gain and the unit that it gives."
        )
    if channel.unit is None:
        if in_file is None:
            notes.append(f'Channel "{name}" has no unit, and is taken to be in {channel.si_unit}.')
        return in_file or 1.0
    declared = unit_factor(channel.unit, channel.si_unit)
    if in_file and not scaled and abs(declared / in_file - 1) > 1e-9:
        raise RecordError(
            f'channels.{name}.unit is "{channel.unit}", but the file says "{column.unit}". Remove '
            "the unit or, if the file is wrong, add gain = 1."
        )
    return declared


def without_crosstalk(settings: Settings, signals: dict[str, Signal]) -> dict[str, Signal]:
    """Solve reading = load + Σ factor × other load, for the channels of a multi-component cell."""
    leaks = {
        name: channel.crosstalk for name, channel in settings.channels.items() if channel.crosstalk
    }
    names = [
        name for name in signals if name in leaks or any(name in row for row in leaks.values())
    ]
    if not names:
        return signals
    first = signals[names[0]]
    matrix = np.eye(len(names)) + [[leaks.get(a, {}).get(b, 0.0) for b in names] for a in names]
    if abs(np.linalg.det(matrix)) < 0.01:
        raise AnalysisError(
            "the crosstalk factors leave the channels indistinguishable. Check them."
        )
    if any(abs(signals[name].sample_rate / first.sample_rate - 1) > 1e-6 for name in names):
        raise AnalysisError(f"crosstalk needs one sample rate for {', '.join(names)}.")
    solved, inverse = dict(signals), np.linalg.inv(matrix)
    for name, weights in zip(names, inverse, strict=True):
        own = signals[name]
        readings = [
            np.interp(own.times, signals[other].times, signals[other].values) for other in names
        ]
        solved[name] = own.with_values(weights @ readings)
    return solved
