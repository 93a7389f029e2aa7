"""Classic NetCDF. NetCDF-4 is HDF5."""

from pathlib import Path

import numpy as np
from scipy.io import netcdf_file

from flumeforce.readers.containers.groups import record_of_tree
from flumeforce.readers.containers.tree import Tree, preview_of
from flumeforce.readers.limits import check_values
from flumeforce.readers.record import ReadOptions, Record


def read(path: Path, options: ReadOptions) -> Record:
    tree = Tree()
    with netcdf_file(path, mmap=True) as file:  # mapped, so that nothing is allocated yet
        check_values(sum(variable.data.size for variable in file.variables.values()))
        tree.describe((), file._attributes)
        for name in file.variables:
            _add_variable(tree, file, name, options)
    return record_of_tree(tree, options)


def _add_variable(tree: Tree, file: netcdf_file, name: str, options: ReadOptions) -> None:
    variable = file.variables[name]
    values = np.array(variable.data[preview_of(variable.shape) if options.names_only else ()])
    if values.dtype == "S1" and values.size:  # text is stored as an array of characters
        values = np.atleast_1d(values).view(f"S{np.atleast_1d(values).shape[-1]}")
    axes = tuple((_as_written(dimension),) for dimension in variable.dimensions)
    tree.add((_as_written(name),), values, variable._attributes, axes=axes)


def _as_written(name: str) -> str:
    """scipy takes the format's UTF-8 for Latin-1."""
    return name.encode("latin-1").decode(errors="replace")
