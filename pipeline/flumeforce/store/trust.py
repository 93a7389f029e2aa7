"""Which cells of results.csv may enter a mean or a trend. The others are drawn hollow."""

from collections.abc import Mapping
from typing import Any

from flumeforce.campaign.loading import exclusion_reason


def is_trusted(row: Mapping[str, Any], column: str) -> bool:
    """Whether `column` is a value of a run that counts, and no coefficient that is in doubt."""
    if row["status"] != "ok" or row.get(column) is None or exclusion_reason(row):
        return False
    return column not in row.get("untrusted", "").split(";")
