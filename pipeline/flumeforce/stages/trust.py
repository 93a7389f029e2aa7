"""Which numbers may enter a mean or a trend. The others are drawn hollow."""

from collections.abc import Mapping
from typing import Any

from flumeforce.campaign.loading import exclusion_reason
from flumeforce.stages.flags import Flag, flag_above

_WIDEST_INTERVAL = 0.3  # half-width over the coefficient
_SPOILS_BOTH = {"diffraction", "reversed_sign"}
_OTHER_FITS = ("_z", "_moment")  # judged by their own interval, not by the in-line load's flags


def flag_wide_interval(name: str, values: Mapping[str, Any], column: str) -> list[Flag]:
    width = (values[f"{column}_high"] - values[column]) / max(abs(values[column]), 1e-12)
    return flag_above(
        name, f"Half the interval of {column} over its value", width, _WIDEST_INTERVAL
    )


def is_trusted(row: Mapping[str, Any], column: str) -> bool:
    """Whether `column` of this row of results.csv is a resolved value of a run that counts."""
    if row["status"] != "ok" or row.get(column) is None or exclusion_reason(row):
        return False
    unresolved = {"CD": "drag_unresolved", "CM": "inertia_unresolved"}.get(column.split("_")[0])
    if unresolved is None or column.endswith("_per_ms"):
        return True
    flags = set(row["flags"].split(";"))
    if flags & _SPOILS_BOTH:
        return False
    if column.endswith(_OTHER_FITS) and f"{column}_high" in row:
        return not flag_wide_interval(unresolved, row, column)
    return unresolved not in flags
