"""runs.csv: a row per run, with its file, its own settings and its labels."""

import csv
import difflib
import io
import re
import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from flumeforce.campaign.settings.model import Settings
from flumeforce.campaign.toml_file import read_text
from flumeforce.errors import CampaignError
from flumeforce.readers.text import folded

_HEADER = re.compile(r"(.*?)\s*(?:[\[(](.*)[\])])?", re.S)
_TEXT_KEYS = ("file", "tare", "hammer_test", "unit", "sheet", "gauge", "load")
_CAPITALS = {"cd": "CD", "cm": "CM", "cl": "CL", "cf": "CF", "cd_z": "CD_z", "cm_z": "CM_z"}
# A label with one of these names was probably meant as the setting.
_LIKE_SETTINGS = {
    "depth": "water.depth",
    "temperature": "water.temperature",
    "diameter": "body.diameter",
}
_NOT_RECORDS = ("thumbs.db", "desktop.ini", "readme", "readme.md", "readme.txt")


@dataclass(frozen=True)
class RunRow:
    name: str
    file: str
    settings: dict[str, Any] = field(default_factory=dict)  # by dotted key
    labels: dict[str, str] = field(default_factory=dict)


def record_files(folder: Path) -> list[str]:
    """The files in records/, relative to the campaign's `folder`."""
    paths = sorted(path for path in (folder / "records").glob("[!.~]*") if path.is_file())
    return [
        f"records/{path.name}"
        for path in paths
        if path.name.casefold() not in _NOT_RECORDS and path.suffix != ".tdms_index"
    ]


def read_run_rows(folder: Path) -> list[RunRow]:
    """The rows of runs.csv or, without one, a row for each file in records/."""
    if (folder / "runs.csv").exists():
        header, *rows = read_run_table(folder / "runs.csv")
        return [_run_row(header, cells) for cells in rows]
    if not (files := record_files(folder)):
        raise CampaignError(
            f"{folder} has no runs. Put record files in records/, or list them in runs.csv."
        )
    return [RunRow(Path(file).stem, file) for file in files]


def misplaced_settings(row: RunRow) -> list[str]:
    """Warnings for labels that look like settings which the row does not set."""
    meant = {header: _LIKE_SETTINGS.get(folded(_split(header)[0])) for header in row.labels}
    return [
        f'runs.csv: column "{header}" is only a label. To use it in the analysis, call it {key}.'
        for header, key in meant.items()
        if key and key not in row.settings
    ]


def read_run_table(path: Path) -> list[list[str]]:
    """The header, with `run` and `file` in lower case, and the rows. A title above is passed over."""
    text = read_text(path)
    for delimiter in ",;\t|":
        try:
            parsed = list(csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True))
        except csv.Error as problem:
            raise CampaignError(f"runs.csv is not a CSV table: {problem}.") from None
        table = [[cell.strip() for cell in row] for row in parsed if any(map(str.strip, row))]
        start = next((i for i, row in enumerate(table) if "file" in map(folded, row)), None)
        if start is not None:
            break
    else:
        raise CampaignError('runs.csv has no column "file". Its header must be at least: run,file')
    header = [folded(cell) if folded(cell) in ("run", "file") else cell for cell in table[start]]
    rows = [row for row in table[start + 1 :] if not (row[0].startswith("#") and not any(row[1:]))]
    keys = [_setting_key(cell) or cell for cell in header if cell]
    for key in keys:
        if keys.count(key) > 1:
            raise CampaignError(f'runs.csv has two columns "{key}". Remove one.')
    for row in rows:
        if any(cell for i, cell in enumerate(row) if i >= len(header) or not header[i] and i):
            raise CampaignError(
                f'runs.csv: the row "{delimiter.join(row)}" has a cell under no heading. Name the '
                "column, or put quotes round a value that holds a comma."
            )
    if not rows:
        raise CampaignError("runs.csv lists no runs. Add a row for each, or delete the file.")
    return [header, *(row + [""] * (len(header) - len(row)) for row in rows)]


def _run_row(header: list[str], cells: list[str]) -> RunRow:
    named = {heading: cell for heading, cell in zip(header, cells, strict=False) if heading}
    file = named.pop("file").replace("\\", "/")
    row = RunRow(named.pop("run", "") or Path(file).stem, file)
    if not file:
        raise CampaignError(
            f'runs.csv: the row "{", ".join(filter(None, cells))}" has no file. Name it, or delete the row.'
        )
    for heading, cell in named.items():
        if (key := _setting_key(heading)) is None:
            row.labels[heading] = cell
        elif cell:
            row.settings[key] = _value(cell, key, _split(heading)[1])
    return row


def _split(heading: str) -> tuple[str, str | None]:
    found = _HEADER.fullmatch(heading)
    assert found
    return found[1], found[2]


def _setting_key(heading: str) -> str | None:
    """The dotted key, if the heading is or nearly is one; a misspelt key must not pass as a label."""
    section, *rest = _split(heading)[0].split(".")
    if not rest or not rest[-1]:
        return "kind" if folded(heading) == "kind" else None
    if not difflib.get_close_matches(folded(section), Settings.model_fields, cutoff=0.75):
        return None
    last = folded(rest[-1])
    return ".".join([folded(section), *rest[:-1], _CAPITALS.get(last, last)])


def _value(cell: str, key: str, unit: str | None) -> Any:
    if key.rpartition(".")[2] in _TEXT_KEYS:
        return cell
    if not cell.startswith("["):  # "1,250" stays, to be refused: its comma may group thousands
        cell = re.sub(
            r"^([-+]?(?:0,\d+|\d+,(?:\d{1,2}|\d{4,})))(?![\d,.])",
            lambda m: m[1].replace(",", "."),
            cell,
        )
    try:
        value = tomllib.loads(f"value = {cell}")["value"]
    except tomllib.TOMLDecodeError:
        value = cell
    if not unit:
        return value
    if isinstance(value, list):
        return [f"{item} {unit}" for item in value]
    return cell if cell[-1].isalpha() else f"{cell} {unit}"
