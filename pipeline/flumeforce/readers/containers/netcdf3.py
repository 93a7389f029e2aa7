"""Classic NetCDF. NetCDF-4 is HDF5."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from flumeforce.errors import RecordError
from flumeforce.readers.containers.groups import record_of_tree
from flumeforce.readers.containers.tree import Tree, preview_of
from flumeforce.readers.limits import check_values
from flumeforce.readers.record import ReadOptions, Record

_PLUGINS = "HDF5_PLUGIN_PATH"
_READ_AHEAD = 1 << 16  # bytes; the library reads past the header of a small file


def netcdf4() -> Any:
    """Importing it points HDF5 at filters of its own, which fail in h5py's copy of HDF5."""
    was_set = _PLUGINS in os.environ
    import netCDF4

    if not was_set:
        os.environ.pop(_PLUGINS, None)
    return netCDF4


def read(path: Path, options: ReadOptions) -> Record:
    tree = Tree(follows_cf=True)
    with netcdf4().Dataset(path.absolute()) as file:
        file.set_auto_maskandscale(False)  # `packing` does that alike for every container
        file.set_auto_chartostring(False)
        check_values(sum(variable.size for variable in file.variables.values()))
        if not options.names_only:
            _check_whole(path)
        tree.describe((), _attributes(file))
        for name, variable in file.variables.items():
            values = variable[preview_of(variable.shape) if options.names_only else ...]
            if values.dtype == "S1" and values.size:  # text is stored as an array of characters
                values = np.atleast_1d(values).view(f"S{np.atleast_1d(values).shape[-1]}")
            axes = tuple((dimension,) for dimension in variable.dimensions)
            tree.add((name,), values, _attributes(variable), axes=axes)
    return record_of_tree(tree, options)


def _check_whole(path: Path) -> None:
    """The library reads zeros past a file's end. No value may depend on what follows it."""
    ends = []
    for filler in (b"\0", b"\1"):
        with netcdf4().Dataset("record", memory=path.read_bytes() + filler * _READ_AHEAD) as file:
            file.set_auto_maskandscale(False)
            file.set_auto_chartostring(False)
            with suppress(RuntimeError, OSError):  # it ends even sooner
                ends.append(
                    [v[(-1,) * v.ndim].tobytes() for v in file.variables.values() if v.size]
                )
    if len(ends) < 2 or ends[0] != ends[1]:
        raise RecordError("was cut short: it lacks values that it declares. Export it again.")


def _attributes(item: Any) -> dict[str, Any]:
    """Text as its bytes, which may be in a code page."""
    values = {name: item.getncattr(name, encoding="latin-1") for name in item.ncattrs()}
    return {k: v.encode("latin-1") if isinstance(v, str) else v for k, v in values.items()}
