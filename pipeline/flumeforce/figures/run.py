"""The figures of one run: its record and window, and its fit."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from flumeforce.analysis.kinds.table import KINDS
from flumeforce.analysis.results.fit import FitResult, LoadFit
from flumeforce.analysis.results.waves import WaveResult
from flumeforce.arrays import in_blocks
from flumeforce.figures.run_spectra import draw_spectra
from flumeforce.figures.style import (
    COLOURS,
    Numbers,
    curve_rows,
    literal,
    save_figure,
    styled_figure,
)
from flumeforce.signals.series import Signal
from flumeforce.store.results import RunResult

_MOST_POINTS = 1200
_WAVES_SHOWN = 3
_ROW, _TOP, _BELOW = 1.15, 0.3, 0.42  # inches
_LOADS = {"inline": "In-line load", "moment": "Moment", "vertical": "Vertical force"}


def draw_run(result: RunResult, folder: Path) -> list[Path]:
    if not result.has_passed("ingest"):
        return []
    mark, stem, channels = "simulated" if result.simulated else "", result.run.stem, result.channels
    signals = {name: channels.signals[name] for name in channels.conditioning}
    if result.has_passed("kinematics") and (check := result.flow.velocimeter):
        signals["u by theory"] = check.theory
    with styled_figure(fitted=False) as figure:
        numbers = draw_records(
            figure,
            result.run.name,
            signals,
            result.waves if result.has_passed("waves") else None,
            result.fit if result.has_passed("fit") else FitResult(),
            is_periodic=KINDS[result.run.settings.kind].is_periodic,
        )
        paths = save_figure(figure, folder / stem, numbers, mark=mark, dpi=130)
    return paths if result.error else paths + draw_spectra(result, folder / "spectra" / stem, mark)


def draw_records(
    figure: Figure,
    title: str,
    signals: Mapping[str, Signal],
    waves: WaveResult | None,
    fit: FitResult,
    *,
    is_periodic: bool,
) -> Numbers:
    """A row for each unit among the `signals`, and one for each fitted load. Sizes the figure."""
    by_unit: dict[str, dict[str, Signal]] = {}
    for name, signal in signals.items():
        by_unit.setdefault(signal.unit, {})[name] = signal
    loads = {name: load for name in _LOADS if (load := getattr(fit, name))}
    heights = [_ROW] * len(by_unit) + [1.5 * _ROW] * len(loads)
    total, numbers = _TOP + sum(heights) + _BELOW * len(heights), Numbers()
    figure.set_size_inches(8.0, total)
    bottoms = total - _TOP + _BELOW - np.cumsum(np.add(heights, _BELOW))
    panels = [
        figure.add_axes((0.1, y / total, 0.76, h / total))
        for y, h in zip(bottoms, heights, strict=True)
    ]
    for axes, (unit, named) in zip(panels, by_unit.items(), strict=False):
        for name, signal in named.items():
            numbers += _line(axes, signal, name, linewidth=0.6)
        if waves:
            axes.axvspan(waves.start, waves.end, color="0.9", label="window")
        _label(axes, "Record", unit)
    for axes, (name, load) in zip(panels[len(by_unit) :], loads.items(), strict=True):
        assert waves
        numbers += _draw_fit(axes, name, load, waves.main_period, is_periodic)
    figure.text(0.1, 1 - 0.08 / total, literal(title), va="top")
    figure.text(0.48, 0.06 / total, "Time (s)", ha="center")
    return numbers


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


def _draw_fit(axes: Axes, name: str, load: LoadFit, period: float, is_periodic: bool) -> Numbers:
    """A few waves: the first of a regular train, or those about the largest load."""
    measured, span, start = load.measured, _WAVES_SHOWN * period, load.measured.start
    if not is_periodic:
        span *= 2
        start += max(np.abs(measured.values).argmax() / measured.sample_rate - span / 2, 0)
    measured, parts = measured.between(start, start + span), load.parts(start, start + span)
    numbers = _line(axes, measured, "measured", name, color="0.65", linewidth=2.2)
    fitted = measured.with_values(np.sum(list(parts.values()), axis=0))
    numbers += _line(axes, fitted, "fitted", name, color="black")
    for colour, (term, part) in zip(COLOURS[1:], parts.items(), strict=False):
        label = term.replace("_", " ")
        numbers += _line(axes, measured.with_values(part), label, name, color=colour, ls="--")
    _label(axes, _LOADS[name], measured.unit)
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
