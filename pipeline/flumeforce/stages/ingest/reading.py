"""From the columns of a run's files to calibrated SI signals on one clock."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from flumeforce.campaign.loading import Run
from flumeforce.errors import RecordError
from flumeforce.readers.record import RecordChannel
from flumeforce.signals.faults import clipped_runs, true_runs
from flumeforce.signals.series import Signal
from flumeforce.stages.ingest.calibration import scale_and_offset, without_crosstalk
from flumeforce.stages.ingest.columns import RunFiles

_LONGEST_GAP = 0.1  # s, a small part of any flume wave
_ALWAYS_BRIDGED = 3  # samples, however slow the logger
_LONGEST_OVER_RANGE = 0.5  # s; a saturated crest lasts longer than a dropout
_DAY = 86400.0


class Fault(NamedTuple):
    channel: str
    kind: str  # the flag it raises: "gaps" or "clipped"
    start: float  # s
    end: float


@dataclass
class Channels:
    signals: dict[str, Signal] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    calibrations: list[dict[str, Any]] = field(default_factory=list)


def read_channels(run: Run) -> Channels:
    """Every channel in SI units, on a clock from which its delay has been taken."""
    files, read = RunFiles(run), Channels()
    columns = {name: files.column(name, run.file_of(name)) for name in run.settings.channels}
    stamps = [column.clock_start for column in columns.values() if column.clock_start is not None]
    if 0 < len(stamps) < len(columns):
        files.notes.append("Only some of the files have clock stamps; the rest start with them.")
    for name, column in columns.items():
        channel, late = run.settings.channels[name], 0.0
        if column.clock_start is not None:
            late = (column.clock_start - stamps[0] + _DAY / 2) % _DAY - _DAY / 2
        raw, faults = _unbroken(name, column, run.file_of(name), late - channel.delay)
        scale, offset = scale_and_offset(files, name, column, read.calibrations)
        read.signals[name] = Signal(
            scale * raw.values + offset, raw.sample_rate, raw.start, channel.si_unit
        )
        read.faults += faults
    read.signals, read.notes = without_crosstalk(run.settings, read.signals), files.notes
    return read


def read_hammer_test(run: Run, name: str) -> Signal:
    """The hammer test of the channel `name`, in the logger's units."""
    file = run.resolved(run.settings.channels[name].hammer_test or "")
    return _unbroken(name, RunFiles(run).column(name, file, key="hammer_column"), file, 0.0)[0]


def _unbroken(
    name: str, column: RecordChannel, file: str, shift: float
) -> tuple[Signal, list[Fault]]:
    """The column from its first sample to its last, with short gaps bridged."""
    values, rate, first = column.values, column.sample_rate, 0
    if rate is None:
        raise RecordError(
            f"{file} {column.rate_doubt or 'gives no sample rate. Set record.sample_rate.'}"
        )
    spans = []
    if not (sound := np.isfinite(values)).all():
        kept = np.flatnonzero(sound)
        if not kept.size:
            raise RecordError(f'channel "{name}" has no valid sample in {file}.')
        first = kept[0]
        for start, stop in first + true_runs(~sound[first : kept[-1]]):
            over = np.isinf(values[start:stop]).all()
            longest = _LONGEST_OVER_RANGE if over else _LONGEST_GAP
            if stop - start > max(longest * rate, _ALWAYS_BRIDGED):
                raise RecordError(
                    f'channel "{name}" {"is over range" if over else "has a gap"} for '
                    f"{(stop - start) / rate:.3g} s at {column.place_of(start)} of {file}; up to "
                    f"{longest:g} s is bridged. Export the part before or after it."
                )
            spans.append(("clipped" if over else "gaps", start - first, stop - first))
        values = np.interp(np.arange(first, kept[-1] + 1), kept, values[kept])
    if values.min() == values.max():
        raise RecordError(
            f'channel "{name}" is dead: it reads {values[0]:g} throughout {file}. '
            f"Check channels.{name}.column, or remove the channel."
        )
    spans += [("clipped", start, stop) for start, stop in clipped_runs(values)]
    signal = Signal(values, rate, float(column.start + shift + first / rate))
    return signal, [
        Fault(name, kind, signal.start + a / rate, signal.start + b / rate) for kind, a, b in spans
    ]
