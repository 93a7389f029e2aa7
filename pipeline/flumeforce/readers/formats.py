"""Telling a file's format from its first bytes."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from flumeforce.errors import RecordError
from flumeforce.readers.containers import read_hdf5, read_matlab, read_tdms, read_workbook
from flumeforce.readers.delimited import read_delimited
from flumeforce.readers.record import MOST_BYTES, ReadOptions, Record
from flumeforce.readers.table_record import record_of

_CONTAINERS: dict[bytes, tuple[str, Callable[[Path, ReadOptions], Record]]] = {
    b"TDSm": ("TDMS", read_tdms),
    b"MATLAB 7.3": ("MATLAB", read_hdf5),
    b"MATLAB 5": ("MATLAB", read_matlab),
    b"\x89HDF": ("HDF5", read_hdf5),
    b"PK\x03\x04": ("workbook", read_workbook),
    b"\xd0\xcf\x11\xe0": ("workbook", read_workbook),
}


def read_record(path: str | Path, **settings: Any) -> Record:
    """The channels of a logger's file, as written there, with their names, units and clock.

    The format is worked out from the content. `settings` are the keys of [record], for what a
    file leaves open: sample_rate, encoding, delimiter, decimal, time_column, time_unit, sheet.
    """
    path, options = Path(path), ReadOptions(**settings)
    try:
        return _with_rate(_read(path, options), options.sample_rate, path.name)
    except RecordError as problem:
        raise RecordError(f"{path.name} {problem}") from None
    except OSError as problem:
        raise RecordError(f"{path} cannot be opened: {problem.strerror}. Check the path.") from None


def _read(path: Path, options: ReadOptions) -> Record:
    if path.exists() and not path.is_file():
        raise RecordError("is not a file.")
    if (size := path.stat().st_size) > MOST_BYTES:
        raise RecordError(
            f"is larger than the limit of {MOST_BYTES >> 30} GiB. Split it into runs."
        )
    if not size:
        raise RecordError("is empty. Export it again.")
    with path.open("rb") as file:
        head = file.read(128)
    if b"\0" in head and (name := _closed_format(head, path)):
        raise RecordError(f"is {name}, which is not read. Export it as text (CSV or ASCII).")
    if b"\0" in head[:4] and path.suffix.lower() == ".mat":
        head = b"MATLAB 5"  # version 4 has no signature
    for signature, (name, reader) in _CONTAINERS.items():
        if head.startswith(signature):
            try:
                return reader(path, options)
            except (RecordError, MemoryError):
                raise
            except Exception as problem:  # each library has its own ways of saying "damaged"
                raise RecordError(f"is not a readable {name} file ({problem}).") from None
    return record_of(read_delimited(path, options), options)


def _closed_format(head: bytes, path: Path) -> str | None:
    if 5000 <= int.from_bytes(head[:2], "little") <= 5030:
        return "an HBM catman binary file"
    if path.suffix.lower() in (".wdq", ".wdh", ".wdc") or head[4:6] == b"n$":
        return "a DATAQ WinDaq binary file"
    return None


def _with_rate(record: Record, rate: float | None, name: str) -> Record:
    """The given rate serves where the file has none; where the two differ, that is said."""
    if not record.channels:
        raise RecordError("holds no signals.")
    if rate is None:
        return record
    own = {
        c.sample_rate
        for c in record.channels
        if c.sample_rate and abs(c.sample_rate / rate - 1) > 1e-3
    }
    notes = [
        f"{name} gives {other:g} Hz, which is used instead of the {rate:g} Hz that is set."
        for other in sorted(own)
    ]
    return Record(
        tuple(replace(c, sample_rate=c.sample_rate or rate) for c in record.channels), tuple(notes)
    )
