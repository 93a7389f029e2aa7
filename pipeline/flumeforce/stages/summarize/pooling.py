"""Coefficients over several runs: means, one pair fitted to many runs, and pooled repeats."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from flumeforce.files import format_cell, write_table
from flumeforce.fitting.least_squares import Limits, solve_covariance
from flumeforce.fitting.uncertainty import Uncertainty, half_width
from flumeforce.stages.results import CampaignResults, Workspace
from flumeforce.stages.trust import is_trusted

_COEFFICIENTS = ("CD", "CM", "CD_z", "CM_z", "CL")
_COLUMNS = ("group", "coefficient", "method", "value", "low", "high", "n_runs", "KC", "simulated")
Row = dict[str, Any]


class _Run(NamedTuple):
    row: Row  # of results.csv
    fitted: dict[str, Any]  # the fit stage's values
    limits: Limits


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


def _grouped(results: CampaignResults, key: Callable[[Row], str]) -> dict[str, list[_Run]]:
    groups: dict[str, list[_Run]] = {}
    for result, row in zip(results.runs, results.rows, strict=True):
        if name := key(row):
            fitted, limits = (
                result.entries["fit"].get("values", {}),
                result.run.settings.fit.inline_limits,
            )
            groups.setdefault(name, []).append(_Run(row, fitted, limits))
    return groups


def _means(group: str, runs: list[_Run]) -> list[Row]:
    rows = []
    for column in _COEFFICIENTS:
        used = [run for run in runs if is_trusted(run.row, column)]
        if not used:
            continue
        values, count = _fitted(used, column), len(used)
        # Runs that happen to agree cannot be surer than their own waves allow.
        scatter = Uncertainty(
            float(np.linalg.norm(_fitted(used, f"{column}_scatter_sd"))) / count, 8 * count
        )
        if count > 1 and values.std(ddof=1) / np.sqrt(count) > scatter.sd:
            scatter = Uncertainty(values.std(ddof=1) / np.sqrt(count), count - 1)
        shared = _fitted(used, f"{column}_systematic_sd").mean()
        rows.append(_row(group, column, "mean", values.mean(), scatter, shared, used))
    return rows


def _joint(group: str, runs: list[_Run]) -> list[Row]:
    """One pair by least squares over all the records, each scaled to its own load."""
    used = [
        run
        for run in runs
        if "covariance" in run.fitted and (is_trusted(run.row, "CD") or is_trusted(run.row, "CM"))
    ]
    if len(used) < 2:
        return []
    covariances, limits = _fitted(used, "covariance"), used[0].limits
    total = covariances.sum(axis=0)
    terms = ["drag", "inertia"]
    best = solve_covariance(terms, total, limits)[0]
    without_each = [solve_covariance(terms, total - own, limits)[0] for own in covariances]
    rows = []
    for i, (term, column) in enumerate(zip(terms, ("CD", "CM"), strict=True)):
        if not any(is_trusted(run.row, column) for run in used):
            continue
        jackknife = np.std([pair[term] for pair in without_each]) * np.sqrt(len(used) - 1)
        shared = np.average(_fitted(used, f"{column}_systematic_sd"), weights=covariances[:, i, i])
        scatter = Uncertainty(jackknife, len(used) - 1)
        rows.append(_row(group, column, "joint fit", best[term], scatter, shared, used))
    return rows


def _fitted(runs: list[_Run], key: str) -> np.ndarray:
    return np.array([run.fitted.get(key, 0.0) for run in runs])


def _row(
    group: str,
    column: str,
    method: str,
    value: float,
    scatter: Uncertainty,
    shared: float,
    runs: list[_Run],
) -> Row:
    """Gains and timing are shared by the runs, so their part does not average out."""
    half, rows = half_width([scatter, Uncertainty(shared)]), [run.row for run in runs]
    mean_kc = float(np.mean([row.get("KC", np.nan) for row in rows]))
    cells = (
        group,
        column,
        method,
        float(value),
        float(value - half),
        float(value + half),
        len(runs),
    )
    return dict(
        zip(_COLUMNS, (*cells, mean_kc, any(row["simulated"] for row in rows)), strict=True)
    )
