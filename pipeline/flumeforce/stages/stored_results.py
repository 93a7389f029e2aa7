"""A finished campaign's results.csv, read back."""

import csv
from contextlib import suppress
from pathlib import Path
from typing import Any

from flumeforce.campaign.columns.table import COLUMNS
from flumeforce.errors import CampaignError

_ALWAYS_TEXT = ("run", "status", "message", "flags")


def read_results(path: Path) -> list[dict[str, Any]]:
    """From results.csv or its folder. Empty cells are left out, as in a live campaign's rows."""
    path = path / "results.csv" if path.is_dir() else path
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            table = list(csv.DictReader(file))
    except (OSError, UnicodeError, csv.Error):
        table = []
    if not table or not set(_ALWAYS_TEXT) <= set(table[0]):
        raise CampaignError(f"{path} is no results.csv of flumeforce. Reduce the campaign first.")
    return [
        {k: _typed(k, cell) for k, cell in row.items() if cell or k in _ALWAYS_TEXT}
        for row in table
    ]


def _typed(column: str, cell: str) -> Any:
    if column in COLUMNS and column not in _ALWAYS_TEXT:
        with suppress(ValueError):
            return cell == "true" if cell in ("true", "false") else float(cell)
    return cell
