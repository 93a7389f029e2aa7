"""The figures of a whole campaign."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from flumeforce.campaign.loading import file_stem
from flumeforce.campaign.settings.figures import FigureSettings
from flumeforce.figures.scatter import Row, draw_scatter, finish_axes, grouped, number, plottable
from flumeforce.figures.style import literal, save_figure, styled_figure
from flumeforce.files import as_text_cells, write_atomically

INDEX = ".figures.json"  # for the report: each figure, and where on it each run's point lies


def default_figures(rows: Sequence[Row]) -> list[FigureSettings]:
    """Those of the usual figures for which the campaign has results."""
    waves = any("KC" in row for row in rows)
    usual = [
        FigureSettings(x=x, y=y, group="h_gT2" if waves else None, xscale="log")
        for x, ys in (
            ("KC", ("CD", "CM", "CD_z", "CM_z", "CL")),
            ("Re", ("CD", "CM") if waves else ("CD", "CL", "St")),
        )
        for y in ys
    ]
    usual += [
        FigureSettings(x="KC", y=y, group="h_gT2", xscale="log", yscale="log")
        for y in ("force_x_peak_star", "moment_y_peak_star")
    ]
    usual += [
        FigureSettings(x="ka", y="Cx"),
        FigureSettings(x="S_D", y="Cx", group="row_angle"),
        FigureSettings(x="period", y="reflection"),
    ]
    if not any("diameter" in row for row in rows):
        usual.append(FigureSettings(x="period", y="wave_height"))
    return [figure for figure in usual if plottable(rows, figure.x, figure.y)]


def draw_overview(
    rows: Sequence[Row], wanted: Sequence[FigureSettings], folder: Path, *, mark: str
) -> list[Path]:
    paths: list[Path] = []
    index: dict[str, Any] = {}
    for settings in wanted:
        name = settings.name or f"{settings.y}_vs_{settings.x}"
        stem = file_stem(name if name not in index else f"{name}_{len(index) + 1}")
        shown = [
            row
            for row in plottable(rows, settings.x, settings.y)
            if (settings.xscale != "log" or number(row, settings.x) > 0)
            and (settings.yscale != "log" or number(row, settings.y) > 0)
        ]
        with styled_figure(6.2, 3.5) as figure:
            axes, groups = figure.subplots(), grouped(shown, settings.group)
            numbers = draw_scatter(
                axes, groups, settings.x, settings.y, power_law=bool(settings.fit)
            )
            if not shown:
                axes.text(0.5, 0.5, "No run has both values", ha="center", transform=axes.transAxes)
            else:
                finish_axes(axes, settings.xscale, settings.yscale)
                if settings.y.startswith("C") and settings.yscale == "linear":
                    low, high = axes.get_ylim()  # scatter is judged against zero
                    axes.set_ylim(min(low, 0), max(1.15 * high, 0))
            axes.set_title(literal(settings.title or ""))
            paths += save_figure(figure, folder / stem, map(as_text_cells, numbers), mark=mark)
            to_face = axes.transData + figure.transFigure.inverted()
            index[stem] = [
                (point["run"], *to_face.transform((point["x"], point["y"])).round(4).tolist())
                for point in numbers
                if "run" in point
            ]
    return [*paths, write_atomically(folder / INDEX, json.dumps(index))]
