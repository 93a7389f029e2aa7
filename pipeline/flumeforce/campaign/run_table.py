"""runs.csv: a row per run, with its file, its own settings and its labels."""

import csv
import re
import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from flumeforce.campaign.mistakes import nearest
from flumeforce.campaign.settings import Settings
from flumeforce.errors import CampaignError

_HEADER = re.compile(r"(.*?)\s*(?:\[(.*)\])?")


@dataclass(frozen=True)
class RunRow:
    name: str
    file: str
    settings: dict[str, Any] = field(default_factory=dict)  # by dotted key
    labels: dict[str, str] = field(default_factory=dict)


def read_run_rows(folder: Path) -> list[RunRow]:
    """The rows of runs.csv or, without one, a row for each file in records/."""
    if (folder / "runs.csv").exists():
        return _rows_of_table(folder / "runs.csv")
    files = sorted(path for path in (folder / "records").glob("[!.~]*") if path.is_file())
    if not files:
        raise CampaignError(
            f"{folder} has no runs. Put record files in records/, or list them in runs.csv."
        )
    return [RunRow(path.stem, f"records/{path.name}") for path in files]


def _rows_of_table(path: Path) -> list[RunRow]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        table = [[cell.strip() for cell in row] for row in csv.reader(file) if any(row)]
    if len(table) < 2 or "file" not in table[0]:
        raise CampaignError('runs.csv needs a header with "run" and "file", and a row per run.')
    rows = []
    for cells in table[1:]:
        named = dict(zip(table[0], cells + [""] * len(table[0]), strict=False))
        record = named.pop("file")
        row = RunRow(named.pop("run", "") or Path(record).stem, record)
        for header, cell in named.items():
            key, unit = _HEADER.fullmatch(header).groups()  # type: ignore[union-attr]
            if not _is_setting(key):
                row.labels[header] = cell
            elif cell:
                row.settings[key] = f"{cell} {unit}" if unit else _typed(cell)
        rows.append(row)
    return rows


def _is_setting(key: str) -> bool:
    section, dot, rest = key.partition(".")
    return key == "kind" or bool(rest and nearest(section, Settings.model_fields))


def _typed(cell: str) -> Any:
    try:
        return tomllib.loads(f"value = {cell}")["value"]
    except tomllib.TOMLDecodeError:
        return cell
