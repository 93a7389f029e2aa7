"""overall.csv and repeats.csv: which runs are pooled, and the rows that they give."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from flumeforce.analysis.coefficient import Coefficient, CoefficientPair
from flumeforce.analysis.pooling import joint_fit, mean_of
from flumeforce.files import format_cell, write_table
from flumeforce.store.results import CampaignResults, RunResult, Workspace

_COEFFICIENTS = ("CD", "CM", "CA", "CD_z", "CM_z", "CL")
_COLUMNS = ("group", "coefficient", "method", "value", "low", "high", "n_runs", "KC", "simulated")
Row = dict[str, Any]


def write_pooled(results: CampaignResults, workspace: Workspace) -> list[Path]:
    tables = {"overall.csv": overall_rows(results), "repeats.csv": repeat_rows(results)}
    return [
        write_table(workspace.processed / name, rows, _COLUMNS)
        for name, rows in tables.items()
        if rows
    ]


def overall_rows(results: CampaignResults) -> list[Row]:
    """Over all runs, and over each value of `fit.joint_by`. Only trusted values count."""
    groups = _grouped(results, lambda row: "all")
    if column := results.campaign.settings.fit.joint_by:
        by_value = _grouped(results, lambda row: format_cell(row.get(column)))
        groups |= {f"{column} = {value}": runs for value, runs in by_value.items()}
    return [row for name, runs in groups.items() for row in _means(name, runs) + _joint(name, runs)]


def repeat_rows(results: CampaignResults) -> list[Row]:
    """Over the runs that share a name in the `repeat` column of runs.csv."""
    groups = _grouped(results, lambda row: row.get("repeat", ""))
    return [row for name, runs in groups.items() for row in _means(name, runs)]


def _grouped(results: CampaignResults, key: Callable[[Row], str]) -> dict[str, list[RunResult]]:
    groups: dict[str, list[RunResult]] = {}
    for result in results.runs:
        if name := key(result.row):
            groups.setdefault(name, []).append(result)
    return groups


def _means(group: str, runs: list[RunResult]) -> list[Row]:
    return [
        _row(
            group,
            column,
            "mean",
            mean_of([run.coefficients[column] for run in used], _wavelengths(used)),
            used,
        )
        for column in _COEFFICIENTS
        if (used := [run for run in runs if run.trusts(column)])
    ]


def _joint(group: str, runs: list[RunResult]) -> list[Row]:
    used = [run for run in runs if run.covariance and (run.trusts("CD") or run.trusts("CM"))]
    if len(used) < 2:
        return []
    pair = joint_fit(
        [CoefficientPair(run.coefficients["CD"], run.coefficients["CM"]) for run in used],
        np.array([run.covariance for run in used]),
        used[0].run.settings.fit.inline_limits,
        _wavelengths(used),
    )
    return [
        _row(group, column, "joint fit", coefficient, used)
        for column, coefficient in pair._asdict().items()
        if coefficient.trusted
    ]


def _wavelengths(runs: list[RunResult]) -> np.ndarray:
    return np.array([run.row.get("wavelength", np.nan) for run in runs])


def _row(group: str, column: str, method: str, pooled: Coefficient, runs: list[RunResult]) -> Row:
    mean_kc = float(np.mean([run.row.get("KC", np.nan) for run in runs]))
    simulated = any(run.simulated for run in runs)
    cells = (group, column, method, pooled.value, pooled.low, pooled.high, len(runs), mean_kc)
    return dict(zip(_COLUMNS, (*cells, simulated), strict=True))
