"""The libraries on which the numbers depend."""

from functools import cache
from importlib.metadata import version

_LIBRARIES = ("numpy", "scipy", "pandas", "lmfit", "matplotlib", "h5py", "raschii")


@cache
def library_versions() -> dict[str, str]:
    return {name: version(name) for name in _LIBRARIES}
