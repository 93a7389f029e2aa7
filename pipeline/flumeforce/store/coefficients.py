"""Coefficients as a stage stores them: each a column with its interval, and rows of a budget."""

from collections.abc import Mapping
from math import inf
from typing import Any

from flumeforce.analysis.results.coefficient import Coefficient
from flumeforce.fitting.uncertainty import Uncertainty
from flumeforce.store.stage_output import StageOutput, Table


def put_coefficients(stored: StageOutput, by_column: Mapping[str, Coefficient]) -> None:
    described, rows = {}, []
    for column, own in by_column.items():
        stored.put(**{column: own.value, f"{column}_low": own.low, f"{column}_high": own.high})
        budget = {name: part for name, part in own.budget.items() if part.sd or name == "scatter"}
        if budget:
            stored.put(**{f"{column}_scatter_sd": own.scatter_sd})
            stored.put(**{f"{column}_systematic_sd": own.systematic_sd})
        rows += [(column, source, *part) for source, part in budget.items()]
        # JSON has no infinity, so an uncertainty that is exactly known has no degrees of freedom.
        parts = {
            name: [float(x) if x < inf else None for x in part] for name, part in budget.items()
        }
        described[column] = {"trusted": bool(own.trusted), "budget": parts}
    stored.put(coefficients=described or None)
    if rows:
        names, sources, sds, degrees, offsets = zip(*rows, strict=True)
        stored.tables["budget"] = Table(
            coefficient=(names, ""),
            source=(sources, ""),
            sd=(sds, ""),
            freedom=(degrees, ""),
            offset=(offsets, ""),
        )


def stored_coefficients(values: Mapping[str, Any]) -> dict[str, Coefficient]:
    """By column, from a stage's `values`."""
    return {
        column: Coefficient(
            values.get(column, float("nan")),
            {
                source: Uncertainty(*(inf if x is None else x for x in part))
                for source, part in own["budget"].items()
            },
            own["trusted"],
        )
        for column, own in values.get("coefficients", {}).items()
    }
