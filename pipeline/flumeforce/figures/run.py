"""The figures of one run: its record and window, its fit, and its spectra."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from flumeforce.arrays import in_blocks
from flumeforce.figures.style import (
    COLOURS,
    Numbers,
    curve_rows,
    literal,
    save_figure,
    styled_figure,
)
from flumeforce.signals.series import Signal
from flumeforce.stages.product import Product, Table
from flumeforce.stages.results import RunResult

_MOST_POINTS = 1200
_WAVES_SHOWN = 3
_ROW, _TOP, _BELOW = 1.15, 0.3, 0.42  # inches
_ROLES = {"inline": "In-line load", "moment": "Moment", "vertical": "Vertical force"}


class _Panel(NamedTuple):
    table: Table
    x: str
    ys: tuple[str, ...]
    ylabel: str
    largest_x: float = np.inf


def draw_run(result: RunResult, folder: Path) -> list[Path]:
    if "ingest" not in result.products:
        return []
    mark, stem = "simulated" if result.row.get("simulated") else "", result.run.stem
    paths = _draw_records(result, folder / stem, mark)
    if not result.error and (panels := _spectral_panels(result)):
        rows, numbers = -(-len(panels) // 2), Numbers()
        with styled_figure(7.5, 2.6 * rows) as figure:
            for i, panel in enumerate(panels, start=1):
                numbers += _draw_panel(figure.add_subplot(rows, min(len(panels), 2), i), panel)
            paths += save_figure(figure, folder / "spectra" / stem, numbers, mark=mark, dpi=140)
    return paths


def thinned(signal: Signal) -> tuple[np.ndarray, np.ndarray]:
    """Times and values of few enough samples to draw, keeping the extremes of every stretch."""
    size = signal.values.size // (_MOST_POINTS // 2)
    if size > 2:
        blocks = in_blocks(signal.values, size)
        extremes = np.sort([blocks.argmin(axis=1), blocks.argmax(axis=1)], axis=0)
        kept = (extremes + size * np.arange(len(blocks))).T.ravel()
    else:
        kept = np.arange(signal.values.size)
    return signal.start + kept / signal.sample_rate, signal.values[kept]


def fitted_parts(fit: Product, role: str, start: float, end: float) -> dict[str, np.ndarray]:
    """Each term of a fitted load, times its coefficient, from `start` to `end` (s)."""
    return {
        row["term"]: row["value"] * fit.signals[f"{role}_{row['term']}"].between(start, end).values
        for row in fit.tables[f"{role}_coefficients"].rows()
    }


def _draw_records(result: RunResult, stem: Path, mark: str) -> list[Path]:
    products, settings = result.products, result.run.settings
    signals = products["ingest"].signals
    window = products["waves"].values if "waves" in products else {}
    fit = products["fit"] if "fit" in products else Product()
    by_unit: dict[str, dict[str, Signal]] = {}
    for name in settings.channels:
        by_unit.setdefault(signals[name].unit, {})[name] = signals[name]
    if "kinematics" in products and "u_theory" in products["kinematics"].signals:
        by_unit["m/s"]["u by theory"] = products["kinematics"].signals["u_theory"]
    roles = [role for role in _ROLES if f"{role}_measured" in fit.signals]
    heights = [_ROW] * len(by_unit) + [1.5 * _ROW] * len(roles)
    total, numbers = _TOP + sum(heights) + _BELOW * len(heights), Numbers()
    with styled_figure(8.0, total, fitted=False) as figure:
        bottoms = total - _TOP + _BELOW - np.cumsum(np.add(heights, _BELOW))
        panels = [
            figure.add_axes((0.1, y / total, 0.76, h / total))
            for y, h in zip(bottoms, heights, strict=True)
        ]
        for axes, (unit, named) in zip(panels, by_unit.items(), strict=False):
            for name, signal in named.items():
                numbers += _line(axes, signal, name, linewidth=0.6)
            if window:
                axes.axvspan(
                    window["window_start"], window["window_end"], color="0.9", label="window"
                )
            _label(axes, "Record", unit)
        for axes, role in zip(panels[len(by_unit) :], roles, strict=True):
            numbers += _draw_fit(axes, fit, role, window.get("Tp", window["period"]), settings.kind)
        figure.text(0.1, 1 - 0.08 / total, literal(result.run.name), va="top")
        figure.text(0.48, 0.06 / total, "Time (s)", ha="center")
        return save_figure(figure, stem, numbers, mark=mark, dpi=130)


def _draw_fit(axes: Axes, fit: Product, role: str, period: float, kind: str) -> Numbers:
    """A few waves: the first of a regular train, or those about the largest load."""
    measured, span = fit.signals[f"{role}_measured"], _WAVES_SHOWN * period
    start = measured.start
    if kind == "irregular":
        span *= 2
        start = max(
            start, start + np.abs(measured.values).argmax() / measured.sample_rate - span / 2
        )
    measured = measured.between(start, start + span)
    parts = fitted_parts(fit, role, start, start + span)
    numbers = _line(axes, measured, "measured", role, color="0.65", linewidth=2.2)
    fitted = measured.with_values(np.sum(list(parts.values()), axis=0))
    numbers += _line(axes, fitted, "fitted", role, color="black")
    for colour, (term, part) in zip(COLOURS[1:], parts.items(), strict=False):
        name = term.replace("_", " ")
        numbers += _line(axes, measured.with_values(part), name, role, color=colour, linestyle="--")
    _label(axes, _ROLES[role], measured.unit)
    return numbers


def _line(axes: Axes, signal: Signal, label: str, prefix: str = "", **style: Any) -> Numbers:
    times, values = thinned(signal)
    axes.plot(times, values, label=literal(label).lstrip("_"), **style)
    return curve_rows(f"{prefix} {label} [{signal.unit}]".strip(), times, values)


def _label(axes: Axes, what: str, unit: str) -> None:
    axes.set_ylabel(f"{what} ({unit.replace('*', '·')})")
    # Fixed places and few ticks: measuring text is most of the cost of a figure.
    axes.yaxis.set_label_coords(-0.095, 0.5)
    axes.xaxis.set_label_coords(0.5, -0.2)
    axes.locator_params(axis="y", nbins=4)
    axes.locator_params(axis="x", nbins=6)
    axes.margins(x=0)
    axes.legend(loc="upper left", bbox_to_anchor=(1.0, 1.0), borderpad=0)


def _spectral_panels(result: RunResult) -> list[_Panel]:
    """For irregular waves and currents."""
    row = result.row
    tables = {**result.products["waves"].tables, **result.products["fit"].tables}
    highest = 4 / row["Tp"] if "Tp" in row else row["u_max"] / row.get("diameter", 1.0)
    panels = [
        _Panel(tables[name], "frequency", ys, f"{what}, {tables[name].units[ys[0]]}", highest)
        for name, what, ys in (
            ("spectrum", "Surface", ("density", "incident", "reflected")),
            ("force_spectrum", "Load", ("measured", "linearised")),
            ("lift_spectrum", "Lift", ("density",)),
        )
        if name in tables
    ]
    if "Tp" in row and "KC" in tables["waves"]:
        panels += [
            _Panel(tables["waves"], "KC", (f"C{y}",), f"$C_{y}$, wave by wave") for y in "DM"
        ]
    return panels


def _draw_panel(axes: Axes, panel: _Panel) -> Numbers:
    table, x, ys, ylabel, largest = panel
    shown, numbers = table[x] <= largest, Numbers()
    for y in (y for y in ys if y in table):
        name = "measured" if y == "density" else y
        axes.plot(table[x][shown], table[y][shown], "." if x == "KC" else "-", label=name)
        numbers += curve_rows(
            f"{ylabel}: {name}".replace("$", ""), table[x][shown], table[y][shown]
        )
    axes.set(xlabel="$KC$" if x == "KC" else "Frequency (Hz)", ylabel=ylabel)
    if len(axes.lines) > 1:
        axes.legend()
    return numbers
