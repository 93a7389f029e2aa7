"""Every column of results.csv, in order, from the tables beside this file."""

import csv
from pathlib import Path
from typing import NamedTuple


class Column(NamedTuple):
    name: str
    stage: str  # the one that stores it
    field: str  # its dotted place in a `RunAnalysis`; empty where another column brings it
    unit: str
    label: str  # for an axis, in matplotlib's mathtext
    meaning: str


def _read_tables() -> dict[str, Column]:
    columns: dict[str, Column] = {}
    for table in sorted(Path(__file__).parent.glob("*.csv")):
        rows = csv.DictReader(table.read_text(encoding="utf-8").splitlines())
        columns |= {row["name"]: Column(**row) for row in rows}
    return columns


COLUMNS = _read_tables()


def label_column(header: str) -> str:
    """The result column of a label in runs.csv, which must not hide a computed one."""
    if header.casefold() in ("exclude", "repeat"):
        return header.casefold()
    return f"label_{header}" if header in COLUMNS else header
