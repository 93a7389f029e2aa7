"""From the columns of a run's files to calibrated SI signals."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from flumeforce.campaign.loading import Run
from flumeforce.campaign.units import unit_factor
from flumeforce.errors import RecordError
from flumeforce.readers.formats import read_record
from flumeforce.signals.faults import clipped_runs
from flumeforce.signals.series import Signal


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


def read_channels(run: Run) -> Channels:
    """Every channel in SI units, on a clock from which its delay has been taken."""
    read = Channels()
    record = read_record(run.folder / run.file)
    for name, channel in run.settings.channels.items():
        column = next((c for c in record.channels if channel.column in (c.name, c.position)), None)
        if column is None:
            raise RecordError(
                f'channel "{name}" wants column "{channel.column}", but {run.file} has '
                f"{', '.join(str(c.name) for c in record.channels)}. "
                f"Set channels.{name}.column in campaign.toml."
            )
        rate = column.sample_rate or run.settings.record.sample_rate
        if rate is None:
            raise RecordError(f"{run.file} does not give its sample rate. Set record.sample_rate.")
        if not np.ptp(column.values) > 0:
            raise RecordError(f'channel "{name}" is dead or has gaps in {run.file}.')
        factor = unit_factor(channel.unit or column.unit or channel.si_unit, channel.si_unit)
        values = ((channel.gain or 1.0) * column.values + channel.offset) * factor
        signal = Signal(values, rate, column.start - channel.delay, channel.si_unit)
        read.signals[name] = signal
        spans = signal.start + clipped_runs(column.values) / rate
        read.faults += [Fault(name, "clipped", start, end) for start, end in spans]
    return read


def read_hammer_test(run: Run, name: str) -> Signal:
    """The hammer test of the channel `name`, in the logger's units."""
    channel = run.settings.channels[name]
    assert channel.hammer_test
    record = read_record(run.folder / channel.hammer_test)
    wanted = channel.hammer_column or channel.column
    column = next(c for c in record.channels if wanted in (c.name, c.position))
    return Signal(column.values, column.sample_rate or run.settings.record.sample_rate or 1.0)
