"""The rows of a text file that are all alike, in numbers and clock stamps, read the quickest way."""

import io
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from typing import Any, BinaryIO

import numpy as np

from flumeforce.arrays import Array
from flumeforce.readers.cells import EMPTY, NUMBER, STAMP
from flumeforce.readers.layout import SPACES
from flumeforce.readers.stamps import times_of_day

_SMALL = 1 << 18  # bytes; a campaign of such files is read sooner than a library is imported
_BLOCK = 1 << 21  # bytes parsed at a time, so that the text is never held whole


def numeric_columns(
    body: BinaryIO, size: int, delimiter: str, decimal: str, kinds: str
) -> dict[int, Array] | None:
    """The columns that `kinds` has as numbers or stamps, the latter as seconds after midnight.

    None if any of the `size` bytes is not as plain as the first rows were.
    """
    wanted = [i for i, kind in enumerate(kinds) if kind in (NUMBER, STAMP)]
    try:
        if size < _SMALL and decimal == "." and set(kinds) == {NUMBER}:
            blocks = iter([_by_numpy(body.read(size), delimiter)])
        elif delimiter == SPACES:
            blocks = (_at_spaces(block, decimal, kinds) for block in _blocks(body, size))
        else:
            blocks = (_by_arrow(block, delimiter, decimal, kinds) for block in _blocks(body, size))
        columns = dict(zip(wanted, _joined(blocks, max(size / _BLOCK, 1)), strict=True))
    except ValueError:
        return None
    return columns if np.isfinite(columns[wanted[0]]).all() else None  # no row is blank


def _joined(blocks: Iterator[list[Array]], count: float) -> list[Array]:
    """Each of about `count` blocks is freed once it is copied, or memory would be held twice."""
    if not (first := next(blocks, None)):
        raise ValueError("no rows")
    columns, end = [np.empty(int(1.1 * count * own.size)) for own in first], 0
    for block in chain([first], blocks):
        start, end = end, end + len(block[0] if block else ())
        for i, (column, part) in enumerate(zip(columns, block, strict=True)):
            if end > column.size:
                columns[i] = np.concatenate([column[:start], np.empty(end - start + end // 2)])
            columns[i][start:end] = part
    return [column[:end] for column in columns]


def _blocks(body: BinaryIO, size: int) -> Iterator[bytes]:
    while size > 0 and (block := body.read(min(size, _BLOCK))):
        block += body.readline(size - len(block))
        size -= len(block)
        if b"\0" in block:
            raise ValueError("zero bytes")
        yield block


def _by_numpy(block: bytes, delimiter: str) -> list[Array]:
    lines = block.decode("ascii").replace("\r\n", "\n").removesuffix("\n").split("\n")
    table = np.loadtxt(
        lines, delimiter=None if delimiter == SPACES else delimiter, comments=None, ndmin=2
    )
    return list(table.T) if len(table) == len(lines) else []  # it skips blank lines


def _by_arrow(block: bytes, delimiter: str, decimal: str, kinds: str) -> list[Array]:
    import pyarrow as pa
    from pyarrow import csv

    by_kind = {NUMBER: pa.float64(), EMPTY: pa.null()}
    types = {f"f{i}": by_kind.get(kind, pa.binary()) for i, kind in enumerate(kinds)}
    table = csv.read_csv(
        pa.BufferReader(block),
        csv.ReadOptions(use_threads=False, autogenerate_column_names=True, block_size=2 * _BLOCK),
        csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
        csv.ConvertOptions(column_types=types, null_values=[""], decimal_point=decimal),
        memory_pool=pa.system_memory_pool(),
    )
    columns = [column.chunk(0) for column in table.combine_chunks().columns]
    return [
        times_of_day(_as_bytes(column)) if kind == STAMP else _as_floats(column)
        for kind, column in zip(kinds, columns, strict=True)
        if kind in (NUMBER, STAMP)
    ]


def _as_floats(column: Any) -> Array:
    """Arrow's own `to_numpy` would import pandas."""
    is_valid, data = column.buffers()
    values = np.frombuffer(data, float, len(column))
    if not column.null_count:
        return values
    bits = np.unpackbits(np.frombuffer(is_valid, np.uint8), count=len(column), bitorder="little")
    return np.where(bits, values, np.nan)


def _as_bytes(column: Any) -> np.ndarray:
    """Arrow's strings as a numpy array of one width, with no Python object for each."""
    _, ends, data = column.buffers()
    lengths = np.diff(np.frombuffer(ends, np.int32, len(column) + 1))
    width, characters = int(lengths.max()), np.frombuffer(data, np.uint8, lengths.sum())
    if not 0 < width < 64:
        raise ValueError("no stamps")
    if lengths.min() < width:
        padded = np.zeros((lengths.size, width), np.uint8)
        padded[np.arange(width, dtype=np.int32) < lengths[:, None]] = characters
        characters = padded.ravel()
    return characters.view(f"S{width}")


def _at_spaces(block: bytes, decimal: str, kinds: str) -> list[Array]:
    """Arrow splits at single spaces, but not at runs of them."""
    with suppress(ValueError):
        return _by_arrow(block, SPACES, decimal, kinds)
    import pandas as pd

    frame = pd.read_csv(
        io.BytesIO(block),
        sep=r"\s+",
        header=None,
        decimal=decimal,
        dtype={i: float if kind == NUMBER else object for i, kind in enumerate(kinds)},
        na_filter=False,
        skip_blank_lines=False,
    )
    return [
        times_of_day(column.to_numpy().astype("S")) if kind == STAMP else column.to_numpy()
        for kind, (_, column) in zip(kinds, frame.items(), strict=True)
        if kind in (NUMBER, STAMP)
    ]
