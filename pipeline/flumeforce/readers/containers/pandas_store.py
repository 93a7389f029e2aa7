"""What pandas' `to_hdf` writes: blocks of columns, whose names are kept elsewhere.

pandas' own reader would unpickle the file's attributes. Here a pickle is only scanned for its words.
"""

import pickletools
import re
from typing import Any

import h5py
import numpy as np

from flumeforce.readers.containers.tree import Place, Tree, text_of

_WORDS = ("UNICODE", "STRING", "INT")  # the opcodes that hold a name


def is_pandas(dataset: h5py.Dataset) -> bool:
    return "pandas_type" in dataset.parent.attrs


def is_lookup_table(place: Place) -> bool:
    """PyTables' own index of a table."""
    return "_i_table" in place


def add_pandas(tree: Tree, place: Place, dataset: h5py.Dataset, values: np.ndarray) -> None:
    own, frame, leaf = dataset.attrs, dataset.parent, place[-1]
    if values.dtype.names:  # format="table"
        info = _words(frame.attrs.get("info"))
        for field in values.dtype.names:
            kind, names = own.get(f"{field}_dtype"), _words(own.get(f"{field}_kind"))
            if field == "index":
                named = info[info.index("index_name") + 1 :][:1] if "index_name" in info else []
                kind, names = own.get("index_kind"), _index_name(named, values[field])
            _add(tree, (*place, field), values[field], names, kind, is_utc="tz" in info)
        return
    kind, names = own.get("value_type", own.get("kind")), []
    if leaf in ("axis1", "index"):
        names = _index_name(_name(own), values)
    elif leaf == "values":
        names = _name(frame.attrs)
    elif leaf.endswith("_values") and (items := frame.get(leaf.replace("_values", "_items"))):
        names = [text_of(item) or str(item) for item in items[()]]
    _add(tree, place, values, names, kind, is_utc="tz" in own)


def _add(
    tree: Tree, place: Place, values: np.ndarray, names: list[str], kind: Any, *, is_utc: bool
) -> None:
    stamps = re.match(r"(datetime|timedelta)64(?:\[(\w+))?", text_of(kind))
    if stamps and len(names) == 1 and values.dtype.kind == "i":
        values = values.astype(f"{stamps[1]}64[{stamps[2] or 'ns'}]")
    if values.dtype.kind != "O":  # those are pickled
        tree.add(place, values, {}, zone="utc" if is_utc else None, names=names, time_axis=0)


def _index_name(named: list[str], values: np.ndarray) -> list[str]:
    """As in Parquet, an index of fractions that has no name is time."""
    return named or ["time" if values.dtype.kind == "f" else "index"]


def _name(attributes: Any) -> list[str]:
    name = text_of(attributes.get("name"))
    return [] if name in ("", "N.") else [name]  # N. is None, pickled


def _words(pickled: Any) -> list[str]:
    try:
        return [str(word) for code, word, _ in pickletools.genops(pickled) if code.name in _WORDS]
    except (ValueError, TypeError, AttributeError):  # it is no pickle
        return []
