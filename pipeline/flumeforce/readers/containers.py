"""Files that hold named arrays or sheets: TDMS, MATLAB, HDF5 and workbooks."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from flumeforce.errors import RecordError
from flumeforce.readers.cells import name_and_unit
from flumeforce.readers.header import Header
from flumeforce.readers.layout import find_block, find_decimal, kinds_of
from flumeforce.readers.record import MOST_BYTES, MOST_COLUMNS, ReadOptions, Record, RecordChannel
from flumeforce.readers.sheet import Sheet
from flumeforce.readers.table_record import record_of
from flumeforce.readers.text import folded

_RATE_NAMES = ("fs", "rate", "sample_rate", "samplerate", "sampling_rate", "sampling_frequency")
Named = tuple[str, np.ndarray, dict[str, Any]]  # name, array, attributes


def read_tdms(path: Path, options: ReadOptions) -> Record:
    from nptdms import TdmsFile

    found = [
        c
        for group in TdmsFile.read(path).groups()
        for c in group.channels()
        if len(c) and c.dtype.kind in "fiu"
    ]
    names = [
        c.name if [o.name for o in found].count(c.name) == 1 else f"{c.group_name}/{c.name}"
        for c in found
    ]
    if not any("wf_increment" in c.properties for c in found):
        return _record_of_arrays(
            [
                (name, c[:], {"unit": c.properties.get("unit_string")})
                for name, c in zip(names, found, strict=True)
            ],
            options,
        )
    channels = []
    for position, (name, channel) in enumerate(zip(names, found, strict=True), start=1):
        step, began = (channel.properties.get(key) for key in ("wf_increment", "wf_start_time"))
        clock = (
            None
            if began is None
            else float((began - began.astype("M8[D]")) / np.timedelta64(1, "s"))
        )
        channels.append(
            RecordChannel(
                name,
                channel.properties.get("unit_string") or None,
                np.asarray(channel[:], float),
                position,
                float(f"{1 / step:.12g}") if step else None,
                channel.properties.get("wf_start_offset", 0.0),
                clock,
            )
        )
    return Record(tuple(channels))


def read_matlab(path: Path, options: ReadOptions) -> Record:
    from scipy.io import loadmat

    def walk(name: str, value: Any) -> Iterator[Named]:
        if isinstance(value, dict):
            for key, inner in value.items():
                yield from (
                    walk(f"{name}.{key}".lstrip("."), inner) if not key.startswith("__") else ()
                )
        elif isinstance(value, np.ndarray | float | int):
            yield name, np.asarray(value), {}

    return _record_of_arrays(list(walk("", loadmat(path, simplify_cells=True))), options)


def read_hdf5(path: Path, options: ReadOptions) -> Record:
    """Plain HDF5, which MATLAB v7.3 is too."""
    import h5py

    arrays: list[Named] = []

    def visit(name: str, item: Any) -> None:
        if (
            not isinstance(item, h5py.Dataset)
            or name.startswith("#")
            or item.attrs.get("MATLAB_class") == b"char"
        ):
            return
        if item.nbytes > MOST_BYTES:
            raise RecordError(f'has a dataset "{name}" of more than {MOST_BYTES >> 30} GiB.')
        attributes, values = (
            {**item.file.attrs, **item.parent.attrs, **item.attrs},
            np.asarray(item[()]),
        )
        if values.dtype.names:
            arrays.extend((field, values[field], attributes) for field in values.dtype.names)
        else:
            arrays.append((name, values, attributes))

    with h5py.File(path, "r") as file:
        file.visititems(visit)
    return _record_of_arrays(arrays, options)


def _record_of_arrays(arrays: list[Named], options: ReadOptions) -> Record:
    """Vectors are channels, and a matrix is a table whose longer side is time."""
    stated = {folded(k): v for *_, attributes in arrays for k, v in attributes.items()}
    stated |= {folded(_leaf(name)): values for name, values, _ in arrays if values.size == 1}
    rate = next((float(np.ravel(stated[key])[0]) for key in _RATE_NAMES if key in stated), None)
    leaves, columns = [_leaf(name) for name, *_ in arrays], []
    for name, values, attributes in arrays:
        values = np.squeeze(values)
        if values.dtype.kind not in "fiu" or values.ndim not in (1, 2) or values.size < 2:
            continue
        short, unit = name_and_unit(_leaf(name) if leaves.count(_leaf(name)) == 1 else name)
        unit = attributes.get("unit", attributes.get("units", unit))
        unit = unit.decode(errors="replace") if isinstance(unit, bytes) else unit
        own = next(
            (float(np.ravel(v)[0]) for k, v in attributes.items() if folded(k) in _RATE_NAMES), rate
        )
        if values.ndim == 1:
            columns.append((short, unit, own, values))
        elif min(values.shape) <= MOST_COLUMNS:
            table = values if len(values) < values.shape[1] else values.T
            columns += [(f"{short}_{i}", unit, own, row) for i, row in enumerate(table, start=1)]
    if not 0 < len(columns) <= MOST_COLUMNS:
        raise RecordError(
            f"holds {len(columns)} numeric series; from 1 to {MOST_COLUMNS} can be read."
        )
    channels: list[RecordChannel] = []
    for size, own in dict.fromkeys((values.size, own) for _, _, own, values in columns):
        members = {i: c for i, c in enumerate(columns) if (c[3].size, c[2]) == (size, own)}
        names = {i: c[0] for i, c in members.items()}
        header = Header(
            names,
            names,
            {i: c[1] for i, c in members.items() if isinstance(c[1], str) and c[1]},
            own,
        )
        header.time_column = next((i for i, name in names.items() if folded(name) == "t"), None)
        sheet = Sheet([], {i: c[3].astype(float) for i, c in members.items()})
        if len(members) > 1 or folded(next(iter(names.values()))) not in ("t", "time"):
            channels += record_of(sheet, options, header).channels
    return Record(tuple(sorted(channels, key=lambda channel: channel.position)))


def _leaf(name: str) -> str:
    return name.replace(".", "/").rsplit("/", 1)[-1]


def read_workbook(path: Path, options: ReadOptions) -> Record:
    import pandas as pd
    from python_calamine import CalamineWorkbook

    from flumeforce.readers.frames import sheet_of

    with path.open("rb") as file:
        book = CalamineWorkbook.from_filelike(file)
    if options.sheet is not None and options.sheet not in book.sheet_names:
        raise RecordError(
            f'has no sheet "{options.sheet}". Set record.sheet to one of: {", ".join(book.sheet_names)}.'
        )
    tables = {}
    for name in [options.sheet] if options.sheet else book.sheet_names:
        cells = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        if block := find_block([_as_text(row) for row in cells[:300]]):
            tables[name] = (cells, block)
    if not tables:
        raise RecordError("has no sheet with rows of numbers.")
    longest = max(len(cells) for cells, _ in tables.values())
    rivals = [name for name, (cells, _) in tables.items() if len(cells) > longest / 4]
    if len(rivals) > 1:
        raise RecordError(
            f"has data on several sheets. Set record.sheet to one of: {', '.join(rivals)}."
        )
    cells, block = tables[rivals[0]]
    if len(cells[0]) > MOST_COLUMNS:
        raise RecordError(f"has more than {MOST_COLUMNS} columns.")
    while not block.holds(kinds_of(_as_text(cells[-1]))):
        cells.pop()
    typed = [[cell for cell in row if isinstance(cell, str)] for row in cells[block.first :][:100]]
    decimal = find_decimal(typed, block.first + 1, "\t", options)
    frame = pd.DataFrame(
        [[None if cell == "" else cell for cell in row] for row in cells[block.first :]]
    )
    header = [_as_text(row) for row in cells[: block.first]]
    return record_of(sheet_of(frame, header, block.first + 1, decimal), options)


def _as_text(row: list[Any]) -> list[str]:
    return [f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip() for cell in row]
