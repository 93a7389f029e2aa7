"""HDF5, which NetCDF-4 and MATLAB v7.3 are too."""

from pathlib import Path
from typing import Any

import h5py
import numpy as np

from flumeforce.readers.containers.matlab import add_value, note_object, record_of_workspace
from flumeforce.readers.containers.tree import Place, Tree, preview_of
from flumeforce.readers.limits import check_values
from flumeforce.readers.record import ReadOptions, Record


def read(path: Path, options: ReadOptions) -> Record:
    tree, items = Tree(), dict[str, Any]()
    with h5py.File(path, "r") as file:
        file.visititems(items.__setitem__)
        datasets = [item for item in items.values() if isinstance(item, h5py.Dataset)]
        check_values(sum(max(d.size or 0, (d.size or 0) * d.dtype.itemsize / 8) for d in datasets))
        if any("MATLAB_class" in item.attrs for item in items.values()):
            _add_workspace(tree, file)
        else:
            tree.describe((), _attributes(file))
            for name, item in items.items():
                _add_item(tree, tuple(name.split("/")), item, options)
    return record_of_workspace(tree, options)


def _add_item(tree: Tree, place: Place, item: Any, options: ReadOptions) -> None:
    if isinstance(item, h5py.Group):
        tree.describe(place, _attributes(item))
    elif isinstance(item, h5py.Dataset) and item.size:
        scales = [axis[0].name for axis in item.dims if len(axis)]
        axes = tuple(tuple(name.split("/")[1:]) for name in scales)
        values = item[preview_of(item.shape) if options.names_only else ()]
        tree.add(place, values, _attributes(item), axes=axes)


def _attributes(item: Any) -> dict[str, Any]:
    return {key: item.attrs[key] for key in item.attrs if not key.endswith("_LIST")}


def _add_workspace(tree: Tree, file: h5py.File) -> None:
    tree.separator = "."
    values: dict[Any, Any] = {}  # many cells may refer to one dataset, which is read once

    def value_of(item: Any) -> Any:
        if item.id not in values:
            values[item.id] = None
            values[item.id] = of_group(item) if isinstance(item, h5py.Group) else of_dataset(item)
        return values[item.id]

    def of_group(group: h5py.Group) -> Any:
        fields = {name: value_of(item) for name, item in group.items() if not name.startswith("#")}
        is_array = fields and all(
            isinstance(fields[name], np.ndarray) and "MATLAB_class" not in group[name].attrs
            for name in fields
        )
        if is_array:  # of structs: each field refers to its value in every element
            return [
                dict(zip(fields, row, strict=True))
                for row in zip(*(cells.flat for cells in fields.values()), strict=True)
            ]
        return fields

    def of_dataset(dataset: h5py.Dataset) -> Any:
        if "MATLAB_empty" in dataset.attrs:
            return ""
        if "MATLAB_object_decode" in dataset.attrs:
            note_object(tree)
            return None
        content = dataset[()].T
        if h5py.check_ref_dtype(dataset.dtype):
            return np.frompyfunc(lambda reference: value_of(file[reference]), 1, 1)(content)
        if dataset.attrs.get("MATLAB_class") in (b"char", "char"):
            rows = [
                row.astype("<u2").tobytes().decode("utf-16-le") for row in np.atleast_2d(content)
            ]
            return rows[0] if len(rows) == 1 else rows
        return content.item() if content.size == 1 else content

    add_value(tree, (), value_of(file))
