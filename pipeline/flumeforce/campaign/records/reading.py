"""From the columns of a run's files to calibrated SI signals on one clock."""

from dataclasses import dataclass, field
from typing import Any

from flumeforce.analysis.gaps import Fault, bridge_gaps
from flumeforce.campaign.loading import Run
from flumeforce.campaign.records.calibration import scale_and_offset, without_crosstalk
from flumeforce.campaign.records.clocks import clocks_of, steadied
from flumeforce.campaign.records.columns import RunFiles
from flumeforce.errors import RecordError
from flumeforce.readers.record import RecordChannel
from flumeforce.readers.stamps import DAY, ZONE_STEP
from flumeforce.signals.rig import rings_near
from flumeforce.signals.series import Signal


@dataclass
class Readings:
    signals: dict[str, Signal] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    clocks: dict[str, str] = field(default_factory=dict)
    calibrations: list[dict[str, Any]] = field(default_factory=list)


def read_channels(run: Run) -> Readings:
    """Every channel in SI units, on a clock from which its delay has been taken."""
    files, read = RunFiles(run), Readings()
    columns = {name: files.column(name, run.file_of(name)) for name in run.settings.channels}
    lateness = _lateness(columns, files)
    for name, column in columns.items():
        channel, late = run.settings.channels[name], lateness.get(name, 0.0)
        column = steadied(column, channel.clock_drift)
        raw, faults = _unbroken(name, column, run.file_of(name), late - channel.delay)
        scale, offset = scale_and_offset(files, name, column, read.calibrations)
        read.signals[name] = Signal(
            scale * raw.values + offset, raw.sample_rate, raw.start, channel.si_unit
        )
        read.faults += faults
    read.clocks = clocks_of(run, columns)
    read.signals, read.notes = without_crosstalk(run.settings, read.signals), files.notes
    return read


def _lateness(columns: dict[str, RecordChannel], files: RunFiles) -> dict[str, float]:
    """How long after the first channel with clock stamps each such channel begins."""
    starts = {name: c.clock_start for name, c in columns.items() if c.clock_start is not None}
    if 0 < len(starts) < len(columns):
        files.note("Only some of the files have clock stamps; the rest start with them.")
    first, lateness = next(iter(starts), ""), {}
    for name, start in starts.items():
        late = (start - starts[first] + DAY / 2) % DAY - DAY / 2
        zones = round(late / ZONE_STEP) * ZONE_STEP
        if zones and columns[name].clock_is_utc != columns[first].clock_is_utc:
            late -= zones
            files.note(
                f'The clocks of "{first}" and "{name}" are {abs(zones) / 3600:g} h apart, which is '
                "taken to be the time zone that one of the files does not name."
            )
        lateness[name] = late
    return lateness


def read_hammer_test(run: Run, name: str) -> Signal:
    """The hammer test of the channel `name`, in the logger's units."""
    file = run.resolved(run.settings.channels[name].hammer_test or "")
    record, faults = _unbroken(
        name, RunFiles(run).column(name, file, key="hammer_column"), file, 0.0
    )
    for fault in faults:
        if fault.lost and rings_near(record, fault.start, fault.end):
            raise RecordError(
                f'the hammer test {file} lacks channel "{name}" from {fault.start:.6g} to '
                f"{fault.end:.6g} s, while the rig rings. Repeat the test, or give "
                "natural_frequency and damping instead."
            )
    return record


def _unbroken(
    name: str, column: RecordChannel, file: str, shift: float
) -> tuple[Signal, list[Fault]]:
    """The column from its first sample to its last, with short gaps bridged."""
    if column.sample_rate is None:
        raise RecordError(
            f"{file} {column.rate_doubt or 'gives no sample rate. Set record.sample_rate.'}"
        )
    raw = Signal(column.values, column.sample_rate, column.start + shift)
    return bridge_gaps(name, raw, file, column.place_of)
