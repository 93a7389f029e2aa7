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


def write_product(path: Path, product: Product, provenance: Mapping[str, str]) -> Path:
    # Built in memory: HDF5 does not fail cleanly on a full disk.
    image = io.BytesIO()
    with h5py.File(image, "w", libver="v108") as file:
        units = {name: COLUMNS[name].unit for name in product.values if name in COLUMNS}
        _label(
            file,
            **provenance,
            format_version=FORMAT_VERSION,
            flumeforce_version=__version__,
            values=json.dumps(product.values),
            units=json.dumps(units),
            flags=json.dumps([flag._asdict() for flag in product.flags]),
            notes=json.dumps(product.notes),
        )
        for number, (name, signal) in enumerate(product.signals.items()):
            # A channel's name is the user's, and may not be a legal name in HDF5.
            legal = f"signal_{number}" if "/" in name or name in ("", ".") else name
            dataset = file.create_dataset(f"signals/{legal}", data=signal.values)
            _label(
                dataset,
                name=name,
                unit=signal.unit,
                sample_rate=signal.sample_rate,
                start=signal.start,
            )
        for name, table in product.tables.items():
            columns = [np.char.encode(c) if c.dtype.kind == "U" else c for c in table.values()]
            records = np.rec.fromarrays(
                columns, [(n, c.dtype) for n, c in zip(table, columns, strict=True)]
            )
            _label(
                file.create_dataset(f"tables/{name}", data=records), units=json.dumps(table.units)
            )
    return write_atomically(path, image.getbuffer())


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


def _label(item: Any, **attributes: str | float) -> None:
    """`item.attrs.update`, at a third of its cost, which would be most of a short run's."""
    scalar = h5py.h5s.create(h5py.h5s.SCALAR)
    for name, value in attributes.items():
        dtype, stored = _attribute_type(type(value) if isinstance(value, str | int) else float)
        h5py.h5a.create(item.id, name.encode(), stored, scalar).write(np.array(value, dtype))


@cache
def _attribute_type(kind: type) -> tuple[np.dtype, Any]:
    dtype = h5py.string_dtype() if kind is str else np.dtype(kind)
    return dtype, h5py.h5t.py_create(dtype, logical=True)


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
