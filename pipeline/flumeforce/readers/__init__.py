"""A file in, a record out."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from flumeforce.errors import RecordError
from flumeforce.readers.record import Record, RecordChannel

_NAME_AND_UNIT = re.compile(r"\s*(.*?)\s*(?:\[(.*)\])?\s*")


def read_record(path: str | Path) -> Record:
    """The channels of a comma-separated file, with their names, units and clock."""
    path = Path(path)
    try:
        table = pd.read_csv(path, comment="#")
    except OSError as problem:
        raise RecordError(f"{path.name} cannot be opened: {problem.strerror}.") from None
    except ValueError as problem:
        raise RecordError(f"{path.name} is not a table of numbers: {problem}.") from None
    if len(table) < 2:
        raise RecordError(f"{path.name} holds no samples.")
    rate, start, channels = None, 0.0, []
    for position, header in enumerate(table, start=1):
        name, unit = _NAME_AND_UNIT.fullmatch(header).groups()  # type: ignore[union-attr]
        values = pd.to_numeric(table[header], errors="coerce").to_numpy(dtype=float)
        if name.casefold() in ("t", "time", "t_s"):
            rate, start = (values.size - 1) / np.ptp(values), values[0]
        elif not name.startswith("Unnamed"):
            channels.append(RecordChannel(name, unit, values, position, rate, start))
    return Record(tuple(channels))
