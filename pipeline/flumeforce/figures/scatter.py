"""Any result column against any other."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from flumeforce.campaign.columns.table import COLUMNS
from flumeforce.figures.style import COLOURS, MARKERS, Numbers, column_label, curve_rows, literal
from flumeforce.fitting.trends import fit_power_law
from flumeforce.store.trust import is_trusted

Row = Mapping[str, Any]
_SAME_NUMBER = 0.02  # measured periods scatter, so one h/gT² is never repeated exactly
_MOST_GROUPS = 16


def number(row: Row, column: str) -> float:
    """The cell as a number, NaN if it is none. Labels arrive as text."""
    try:
        return float(row[column])
    except (KeyError, TypeError, ValueError):
        return np.nan


def plottable(rows: Sequence[Row], x: str, y: str) -> list[Row]:
    return [
        row
        for row in rows
        if row["status"] == "ok" and np.isfinite(number(row, x) + number(row, y))
    ]


def grouped(rows: Sequence[Row], column: str | None) -> dict[str, list[Row]]:
    """The rows by legend entry. Computed numbers that nearly agree share a group."""
    if column is None or not rows:
        return {"": list(rows)}
    name, groups = column_label(column, unit=False), dict[str, list[Row]]()
    if column not in COLUMNS or not all(isinstance(row.get(column), float) for row in rows):
        for row in rows:
            groups.setdefault(f"{name} = {literal(str(row.get(column, '')))}", []).append(row)
        return groups
    ordered = sorted(rows, key=lambda row: row[column])
    values = np.array([row[column] for row in ordered])
    cuts = np.flatnonzero(np.diff(values) > _SAME_NUMBER * np.abs(values[1:])) + 1
    if cuts.size >= _MOST_GROUPS:
        cuts = cuts[np.linspace(0, cuts.size, 7)[1:-1].astype(int)]
    for members in np.split(np.arange(values.size), cuts):
        low, high = values[members[[0, -1]]]
        narrow = high - low <= 3 * _SAME_NUMBER * abs(high)
        text = f"{values[members].mean():.3g}" if narrow else f"{low:.3g} to {high:.3g}"
        groups[f"{name} = {text} {COLUMNS[column].unit}".strip()] = [ordered[i] for i in members]
    return groups


def draw_scatter(
    axes: Axes, groups: Mapping[str, Sequence[Row]], x: str, y: str, *, power_law: bool = False
) -> Numbers:
    """Points with their intervals, hollow where not trusted, and any theory."""
    numbers: Numbers = []
    for i, (label, members) in enumerate(groups.items()):
        colour, marker = COLOURS[i % len(COLOURS)], MARKERS[i % len(MARKERS)]
        rows = plottable(members, x, y)
        if not rows:
            continue
        xs, ys, low, high, theory = (
            np.array([number(row, column) for row in rows])
            for column in (x, y, f"{y}_low", f"{y}_high", f"{y}_theory")
        )
        trusted = np.array([is_trusted(row, y) and is_trusted(row, x) for row in rows])
        axes.vlines(xs, low, high, color=colour, linewidth=0.7, alpha=0.7)
        axes.plot(xs[trusted], ys[trusted], marker, color=colour, markersize=4.5, label=label)
        axes.plot(xs[~trusted], ys[~trusted], marker, color=colour, mfc="white", markersize=4.5)
        if np.isfinite(theory).any():
            order = np.argsort(xs)
            axes.plot(xs[order], theory[order], "_--", color=colour, linewidth=0.8)
        numbers += [
            {"series": label.replace("$", ""), "run": row["run"], "x": a, "y": b, "y_low": c}
            | {"y_high": d, "y_theory": e, "trusted": bool(sound)}
            for row, a, b, c, d, e, sound in zip(
                rows, xs, ys, low, high, theory, trusted, strict=True
            )
        ]
    if any(not point["trusted"] for point in numbers):
        axes.plot(
            [], [], "o", color="grey", mfc="white", markersize=4.5, label="unresolved or excluded"
        )
    if any(np.isfinite(point["y_theory"]) for point in numbers):
        axes.plot([], [], "--", color="grey", label="theory")
    axes.set(xlabel=column_label(x), ylabel=column_label(y))
    return numbers + (_draw_power_law(axes, numbers) if power_law else [])


def finish_axes(axes: Axes, xscale: str = "linear", yscale: str = "linear") -> None:
    """Scales with plain numbers on them, a faint grid, and the legend beside the data."""
    axes.set(xscale=xscale, yscale=yscale)
    for axis, scale in ((axes.xaxis, xscale), (axes.yaxis, yscale)):
        if scale == "log":
            low, high = axis.get_view_interval()
            steps = (1,) if high > 300 * low else (1, 2, 5) if high > 5 * low else range(1, 10)
            axis.set_major_locator(LogLocator(subs=steps) if high > 2.5 * low else MaxNLocator(5))
            axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
            axis.set_minor_formatter(NullFormatter())
    axes.grid(alpha=0.25, linewidth=0.5)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="upper left", bbox_to_anchor=(1.0, 1.0))


def _draw_power_law(axes: Axes, points: Numbers) -> Numbers:
    xs, ys = (np.array([point[key] for point in points if point["trusted"]]) for key in "xy")
    if not (law := fit_power_law(xs, ys)):
        return []
    line, (low, high) = np.geomspace(xs[xs > 0].min(), xs.max(), 30), law.factor_interval
    label = (
        f"y = a xᵇ, 95 %:\na = {law.factor:.3g} ({low:.3g} to {high:.3g})\n"
        f"b = {law.exponent:.2f} ± {law.exponent_half_width:.2f}"
    )
    axes.plot(line, law(line), color="black", linewidth=0.8, label=label)
    return curve_rows(label.replace("\n", " "), line, law(line))
