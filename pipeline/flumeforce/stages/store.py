"""Products as HDF5 files that plain h5py can read."""

import io
import json
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from flumeforce import __version__
from flumeforce.campaign.columns import COLUMNS
from flumeforce.errors import CampaignError
from flumeforce.files import write_atomically
from flumeforce.signals.series import Signal
from flumeforce.stages.flags import Flag
from flumeforce.stages.product import Product, Table

FORMAT_VERSION = 1
_TEXT, _SCALAR = h5py.string_dtype(), h5py.h5s.create(h5py.h5s.SCALAR)
_UNDATED = h5py.h5p.create(h5py.h5p.DATASET_CREATE)  # the same product gives the same bytes
_UNDATED.set_obj_track_times(False)
_UTF8_NAME = h5py.h5p.create(h5py.h5p.LINK_CREATE)
_UTF8_NAME.set_char_encoding(h5py.h5t.CSET_UTF8)


def write_product(path: Path, product: Product, provenance: Mapping[str, str]) -> Path:
    """By h5py's low-level calls: the others would take a third of a short run's time."""
    image = io.BytesIO()  # HDF5 does not fail cleanly on a full disk
    with h5py.File(image, "w", libver="v108") as file:
        units = {name: COLUMNS[name].unit for name in product.values if name in COLUMNS}
        _label(
            file.id,
            **provenance,
            format_version=FORMAT_VERSION,
            flumeforce_version=__version__,
            values=json.dumps(product.values),
            units=json.dumps(units),
            flags=json.dumps([flag._asdict() for flag in product.flags]),
            notes=json.dumps(product.notes),
        )
        if product.signals:
            _write_signals(file.create_group("signals").id, product.signals)
        if product.tables:
            _write_tables(file.create_group("tables").id, product.tables)
    return write_atomically(path, image.getbuffer())


def _write_signals(group: Any, signals: Mapping[str, Signal]) -> None:
    for number, (name, signal) in enumerate(signals.items()):
        # A channel's name is the user's, and may not be a legal name in HDF5.
        legal = f"signal_{number}" if "/" in name or name in ("", ".") else name
        _label(
            _dataset(group, legal, np.ascontiguousarray(signal.values)),
            name=name,
            unit=signal.unit,
            sample_rate=signal.sample_rate,
            start=signal.start,
        )


def _write_tables(group: Any, tables: Mapping[str, Table]) -> None:
    for name, table in tables.items():
        columns = {
            key: np.array([text.encode() for text in c.tolist()], "S") if c.dtype.kind == "U" else c
            for key, c in table.items()
        }
        layout = [(key, column.dtype) for key, column in columns.items()]
        records = np.empty(max(map(len, columns.values())), layout)
        for key, column in columns.items():
            records[key] = column
        _label(_dataset(group, name, records), units=json.dumps(table.units))


def _dataset(group: Any, name: str, data: np.ndarray) -> Any:
    stored, held = _types(data.dtype)
    space = h5py.h5s.create_simple(data.shape)
    dataset = h5py.h5d.create(group, name.encode(), stored, space, _UNDATED, _UTF8_NAME)
    dataset.write(h5py.h5s.ALL, h5py.h5s.ALL, data, held)
    return dataset


def _label(item: Any, **attributes: str | float) -> None:
    for name, value in attributes.items():
        data = np.array(value, _TEXT if isinstance(value, str) else None)
        stored, held = _types(data.dtype)
        h5py.h5a.create(item, name.encode(), stored, _SCALAR).write(data, held)


@cache
def _types(dtype: np.dtype) -> tuple[Any, Any]:
    """HDF5's types for `dtype`: in the file, and in memory."""
    return h5py.h5t.py_create(dtype, logical=True), h5py.h5t.py_create(dtype)


def read_product(path: Path) -> Product:
    try:
        with h5py.File(io.BytesIO(path.read_bytes()), "r") as file:
            return Product(
                values=json.loads(file.attrs["values"]),
                signals={d.attrs["name"]: _signal(d) for d in file.get("signals", {}).values()},
                tables={name: _table(d) for name, d in file.get("tables", {}).items()},
                flags=[Flag(**flag) for flag in json.loads(file.attrs["flags"])],
                notes=json.loads(file.attrs["notes"]),
            )
    except (OSError, KeyError, ValueError, RuntimeError) as problem:
        raise CampaignError(f"{path} is damaged ({problem}). Delete it and run again.") from None


def is_simulated_product(path: Path) -> bool:
    with h5py.File(path, "r") as file:
        return json.loads(file.attrs["simulated"])


def _signal(dataset: Any) -> Signal:
    attrs = dataset.attrs
    return Signal(dataset[()], float(attrs["sample_rate"]), float(attrs["start"]), attrs["unit"])


def _table(dataset: Any) -> Table:
    records, units = dataset[()], json.loads(dataset.attrs["units"])
    columns = {name: np.ascontiguousarray(records[name]) for name in units}
    return Table(
        **{
            name: (np.char.decode(column) if column.dtype.kind == "S" else column, units[name])
            for name, column in columns.items()
        }
    )
