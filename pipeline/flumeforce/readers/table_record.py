"""From a table to a record: each signal with its name, its unit and its clock."""

from dataclasses import replace

from flumeforce.arrays import Array
from flumeforce.errors import RecordError
from flumeforce.readers.clock import on_clock
from flumeforce.readers.header import Header, read_header
from flumeforce.readers.interleaved import sheets_by_sensor
from flumeforce.readers.interruptions import check_untimed_repeats
from flumeforce.readers.labview import is_labview, on_labview_clocks
from flumeforce.readers.marks import without_marks
from flumeforce.readers.record import ReadOptions, Record, RecordChannel
from flumeforce.readers.sheet import Sheet
from flumeforce.readers.time_columns import find_clocks, rises
from flumeforce.readers.vendors import apply_vendor_rules


def record_of(sheet: Sheet, options: ReadOptions, header: Header | None = None) -> Record:
    if not sheet.numbers:
        raise RecordError("holds no columns of numbers.")
    header = header or read_header(sheet.header, sorted(sheet.numbers))
    apply_vendor_rules(sheet, header)
    for i, values in sheet.numbers.items():
        sheet.numbers[i] = without_marks(
            values, header.names.get(i, f"column {i + 1}"), sheet.notes
        )
    channels: list[RecordChannel] = []
    if sensors := sheets_by_sensor(sheet, header):
        for number, (sensor, part) in enumerate(sensors.items()):
            own = _channels_of(part, replace(header, ignored=set(header.ignored)), options)
            channels += _of_sensor(own, sensor, number * (max(sheet.numbers) + 1))
    else:
        channels = _channels_of(sheet, header, options)
    if is_labview(sheet):
        channels = on_labview_clocks(channels, sheet, header)
    return Record(tuple(channels), tuple(sheet.notes))


def _channels_of(sheet: Sheet, header: Header, options: ReadOptions) -> list[RecordChannel]:
    clocks = find_clocks(sheet, header, options)
    if not clocks and not is_labview(sheet):
        check_untimed_repeats(sheet)
    signals = [i for i in sorted(sheet.numbers) if i not in header.ignored]
    if not signals:
        raise RecordError(
            "holds a time column and no other column of plain numbers. Check that it is the "
            'whole export or, if that column is a signal, set record.time_column = "none".'
        )
    if not clocks and options.time_column is None and _may_be_time(sheet.numbers[signals[0]]):
        sheet.notes.append(
            f"has no time column, but column {signals[0] + 1} only rises. If that is time, set "
            f"record.time_column = {signals[0] + 1}."
        )
    if clocks and all(clock.is_index for clock in clocks.values()) and not options.sample_rate:
        _take_frequency(header, sheet.notes)
    if len(signals) == 1 and header.lone_unit:
        header.units.setdefault(signals[0], header.lone_unit)
    by_clock: dict[int | None, list[RecordChannel]] = {}
    for i in signals:  # a channel keeps the time of the nearest clock on its left
        column = max((c for c in clocks if c < i), default=min(clocks, default=None))
        by_clock.setdefault(column, []).append(_plain_channel(sheet, header, i))
    return [
        channel
        for column, plain in by_clock.items()
        for channel in (plain if column is None else on_clock(plain, clocks[column], options))
    ]


def _take_frequency(header: Header, notes: list[str]) -> None:
    """Over numbered samples with no other clock, a bare "frequency" is probably theirs."""
    if header.frequency and not header.sample_rate:
        header.sample_rate = header.frequency
        notes.append(
            f'has no clock, so its "frequency" of {header.frequency:g} Hz is taken as the sample '
            "rate. If it is the waves', set record.sample_rate."
        )


def _may_be_time(values: Array) -> bool:
    return values.size >= 50 and rises(values, share=0.8)


def _plain_channel(sheet: Sheet, header: Header, column: int) -> RecordChannel:
    return RecordChannel(
        header.names.get(column),
        header.units.get(column),
        sheet.numbers[column],
        column + 1,
        header.sample_rate,
        header.start,
        lines=sheet.lines,
        heading=header.headings.get(column),
        aliases=header.aliases.get(column, ()),
    )


def _of_sensor(channels: list[RecordChannel], sensor: str, shift: int) -> list[RecordChannel]:
    """As if each sensor's table stood to the right of the one before."""
    sensor = sensor.rstrip(":= ")
    return [
        replace(
            c,
            name=sensor if len(channels) == 1 else f"{sensor}/{c.name or c.position}",
            heading=None,
            position=c.position + shift,
        )
        for c in channels
    ]
