"""The rows of a text file that hold finite numbers and nothing else, read the quickest way."""

from typing import BinaryIO

import numpy as np

from flumeforce.arrays import Array
from flumeforce.readers.layout import SPACES

_SMALL = 1 << 18  # bytes; a campaign of such files is read sooner than pandas is imported


def numeric_columns(body: BinaryIO, size: int, delimiter: str, width: int) -> list[Array] | None:
    """None if any of the `size` bytes is not as plain as the first rows were."""
    try:
        columns = (_by_numpy if size < _SMALL else _by_pandas)(body, delimiter)
    except ValueError:
        return None
    is_plain = len(columns) == width and all(np.isfinite(column).all() for column in columns)
    return columns if is_plain else None


def _by_numpy(body: BinaryIO, delimiter: str) -> list[Array]:
    lines = body.read().decode("ascii").replace("\r\n", "\n").removesuffix("\n").split("\n")
    table = np.loadtxt(
        lines, delimiter=None if delimiter == SPACES else delimiter, comments=None, ndmin=2
    )
    return list(table.T.copy()) if len(table) == len(lines) else []  # it skips blank lines


def _by_pandas(body: BinaryIO, delimiter: str) -> list[Array]:
    import pandas as pd

    frame = pd.read_csv(
        body,
        sep=r"\s+" if delimiter == SPACES else delimiter,
        header=None,
        dtype=float,
        na_filter=False,
        skip_blank_lines=False,
    )
    return [column.to_numpy() for _, column in frame.items()]
