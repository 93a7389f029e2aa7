"""MATLAB's files up to version 7. Version 7.3 is HDF5."""

import math
import re
import struct
import zlib
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from flumeforce.readers.containers.groups import record_of_tree
from flumeforce.readers.containers.time_vectors import SHORT
from flumeforce.readers.containers.tree import Place, Tree
from flumeforce.readers.limits import check_values
from flumeforce.readers.record import ReadOptions, Record

_COMPRESSED = 15  # an element's type


def read(path: Path, options: ReadOptions) -> Record:
    from scipy.io import loadmat, whosmat

    with path.open("rb") as file:
        check_values(_declared_bytes(file) / 8)
        check_values(sum(math.prod(shape) for _, shape, _ in whosmat(file)))
        content = loadmat(file, simplify_cells=True)
    tree = Tree(".")
    for name, value in content.items():
        if not name.startswith("__"):
            add_value(tree, (name,), value)
    return record_of_workspace(tree, options)


def _declared_bytes(file: BinaryIO) -> int:
    """Each variable begins with its unpacked size, which counts all that a struct or cell holds."""
    order = {b"IM": "<", b"MI": ">"}.get(file.read(128)[126:])
    total = 0
    while order and len(tag := file.read(8)) == 8:
        (kind, size), start = struct.unpack(f"{order}II", tag), file.tell()
        inner = zlib.decompressobj().decompress(file.read(512), 8) if kind == _COMPRESSED else tag
        total += struct.unpack(f"{order}II", inner)[1]
        file.seek(start + size)
    return total


def add_value(tree: Tree, place: Place, value: Any, facts: dict | None = None, **more: Any) -> None:
    """A struct is a group; so is each element of a struct array."""
    if isinstance(value, dict) or hasattr(value, "_fieldnames"):
        for name, inner in (value if isinstance(value, dict) else vars(value)).items():
            if name != "_fieldnames":
                add_value(tree, (*place, name), inner)
    elif type(value).__name__ in ("MatlabOpaque", "MatlabObject", "MatlabFunction"):
        note_object(tree)
    elif isinstance(value, list) or (isinstance(value, np.ndarray) and value.dtype == object):
        _add_cells(tree, place, value)
    elif np.isscalar(value) or isinstance(value, np.ndarray):
        tree.add(place, value, facts or {}, **more)


def _add_cells(tree: Tree, place: Place, table: list | np.ndarray) -> None:
    items = table.flat if isinstance(table, np.ndarray) else table
    cells: list[Any] = [
        "" if isinstance(cell, np.ndarray) and not cell.size else cell for cell in items
    ]
    texts = [cell for cell in cells if isinstance(cell, str)]
    if len(texts) == len(cells) or all(map(_is_number, cells)):
        tree.add(place, np.reshape(cells, np.shape(table)), {})
        return
    if len(cells) >= SHORT and all(
        isinstance(c, dict) and all(map(_is_number, c.values())) for c in cells
    ):
        for name in cells[0]:  # a struct for each sample
            tree.add((*place, name), [cell[name] for cell in cells], {})
        return
    arrays = [i for i, cell in enumerate(cells) if isinstance(cell, np.ndarray)]
    names = {"names": texts} if len(texts) == len(arrays) else {}  # {"eta", eta; "F", F}
    for i, cell in enumerate(cells):
        if i in arrays:
            member = (arrays.index(i), len(arrays))
            add_value(tree, (*place[:-1], f"{place[-1]}{{{i + 1}}}"), cell, names, member=member)
        elif not np.isscalar(cell):
            add_value(tree, (*place[:-1], f"{place[-1]}({i + 1})"), cell)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float)


def note_object(tree: Tree) -> None:
    tree.notes.append(
        "holds an object, such as a table or a datetime, which only MATLAB can read. If it is "
        "needed, save its columns as plain arrays."
    )


def record_of_workspace(tree: Tree, options: ReadOptions) -> Record:
    """catman writes Channel_1_Data and Channel_1_Header, each channel after its time channel."""
    for variable in tree.variables:
        if found := re.fullmatch(r"(Channel_(\d+))_Data", variable.place[-1]):
            header = tree.facts.pop((*variable.group, f"{found[1]}_Header"), {})
            variable.facts |= header | {
                "catmanname": header.get("signalname"),
                "order": int(found[2]),
            }
            tree.is_ordered = True
    return record_of_tree(tree, options)
