"""What every paper's page is built with: figures, tables and claims."""

import csv
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from flumeforce.campaign.toml_file import read_text
from flumeforce.errors import CampaignError
from flumeforce.figures.scatter import Row, draw_scatter, finish_axes, grouped
from flumeforce.figures.style import Numbers, curve_rows, save_figure, styled_figure
from flumeforce.files import as_text_cells, write_table
from flumeforce.report.pages import write_page, write_site_index
from flumeforce.store.results import RunResult

UNTESTABLE = "cannot be tested without the raw samples"


class Claim(NamedTuple):
    subject: str
    printed: str
    ours: str
    verdict: str


@dataclass
class Panel:
    """Axes that remember the numbers drawn on them."""

    axes: Axes
    numbers: Numbers = field(default_factory=list)

    def line(
        self, x: ArrayLike, y: ArrayLike, label: str = "", style: str = "-", **look: Any
    ) -> None:
        self.axes.plot(x, y, style, label=label, **look)
        self.numbers += curve_rows(label.replace("$", ""), np.ravel(x), np.ravel(y))

    def points(
        self,
        rows: Sequence[Row],
        x: str,
        y: str,
        group: str | None = None,
        *,
        power_law: bool = False,
    ) -> None:
        drawn = draw_scatter(self.axes, grouped(rows, group), x, y, power_law=power_law)
        self.numbers += map(as_text_cells, drawn)


@dataclass
class Paper:
    folder: Path
    digitised: Path  # may hold figNN.csv: x, y and perhaps panel
    runs: list[RunResult]
    figures: list[tuple[str, str]] = field(default_factory=list)
    tables: dict[str, list[dict[str, Any]]] = field(default_factory=dict)
    claims: list[Claim] = field(default_factory=list)

    def rows(self, **matching: Any) -> list[dict[str, Any]]:
        """The rows of results.csv that reduced, with these values or labels."""
        return [result.row for result in self.results(**matching)]

    def results(self, **matching: Any) -> list[RunResult]:
        return [r for r in self.runs if not r.error and matching.items() <= r.row.items()]

    def result(self, run: str) -> RunResult:
        if not (found := self.results(run=run)):
            raise CampaignError(
                f'The figures of {self.folder.name} need a reduced run named "{run}".'
            )
        return found[0]

    @property
    def origin(self) -> str:
        return (
            "simulated" if any(result.row.get("simulated") for result in self.runs) else "measured"
        )

    @contextmanager
    def figure(
        self,
        number: int,
        caption: str,
        *,
        kind: str | None = None,
        shape: tuple[int, int] = (1, 1),
        scales: tuple[str, str] = ("linear", "linear"),
        labels: tuple[str, str] | None = None,
    ) -> Iterator[list[Panel]]:
        """Figure `number`. `kind` is "theory" or "published"; by default, that of the records."""
        stem, (rows, columns), mark = f"fig{number:02d}", shape, kind or self.origin
        with styled_figure(3.6 + 2.8 * columns, 1.4 + (2.2 if rows < 4 else 1.6) * rows) as figure:
            panels = [Panel(axes) for axes in figure.subplots(rows, columns, squeeze=False).flat]
            yield panels
            self._overlay(stem, panels)
            for panel in panels:
                if labels:
                    panel.axes.set(xlabel=labels[0], ylabel=labels[1])
                finish_axes(panel.axes, *scales)
                if (
                    (legend := panel.axes.get_legend())
                    and columns > 1
                    and panel is not panels[columns - 1]
                ):
                    legend.remove()
            numbers = [
                {"panel": i} | row
                for i, panel in enumerate(panels, start=1)
                for row in panel.numbers
            ]
            save_figure(figure, self.folder / stem, numbers, mark=mark)
        self.figures.append((stem, f"Figure {number} ({mark}). {caption}"))

    def scatter(
        self,
        number: int,
        caption: str,
        rows: Sequence[Row],
        x: str,
        y: str,
        group: str | None = None,
        *,
        level: float | None = None,
        logarithmic: bool = False,
    ) -> None:
        """One column against another: with the paper's mean `level`, or with a power law."""
        with self.figure(number, caption, scales=("log", "log" if logarithmic else "linear")) as (
            panel,
        ):
            panel.points(rows, x, y, group, power_law=logarithmic)
            if level is not None:
                ends = [extreme(row[x] for row in rows) for extreme in (min, max)]
                panel.line(ends, [level] * 2, f"printed: {level:g}", ":", color="black")
            if not logarithmic:
                top = 1.6 * np.quantile([row[y] for row in rows if y in row], 0.9)
                panel.axes.set_ylim(
                    min(panel.axes.get_ylim()[0], 0), max(panel.axes.get_ylim()[1], top)
                )

    def table(self, number: int, rows: list[dict[str, Any]]) -> None:
        self.tables[f"table{number}"] = rows
        write_table(self.folder / f"table{number}.csv", rows)

    def claim(self, subject: str, printed: object, ours: object, verdict: str) -> None:
        texts = [f"{v:.4g}" if isinstance(v, float) else str(v) for v in (printed, ours)]
        self.claims.append(Claim(subject, texts[0], texts[1], verdict))

    def check(
        self,
        subject: str,
        printed: float,
        ours: float,
        tolerance: float,
        otherwise: str = "differs",
    ) -> None:
        """A printed number against ours, within the relative `tolerance`."""
        self.claim(
            subject, printed, ours, "agrees" if abs(ours / printed - 1) <= tolerance else otherwise
        )

    def recovered(
        self, subject: str, results: Sequence[RunResult], column: str, printed: object
    ) -> None:
        """A coefficient that was put into the simulation confirms nothing when it comes back."""
        rows = [
            (r.row, getattr(r.run.settings.simulation, column, None))
            for r in results
            if f"{column}_low" in r.row
        ]
        median = f"median {np.median([row[column] for row, _ in rows]):.3g}"
        if self.origin == "measured":
            self.claim(subject, printed, median, "measured; compare")
            return
        inside = sum(row[f"{column}_low"] <= put <= row[f"{column}_high"] for row, put in rows)
        verdict = "recovered" if inside >= 0.8 * len(rows) else "not recovered"
        self.claim(
            subject,
            printed,
            f"{median}; the value put in is inside {inside} of {len(rows)} intervals",
            f"{verdict}; no evidence about the paper",
        )

    def write(self, title: str) -> Path:
        settings = sorted({result.run.folder / "campaign.toml" for result in self.runs})
        assumptions = [
            line.removeprefix("# Assumed:")
            for path in settings
            for line in read_text(path).splitlines()
            if line.startswith("# Assumed:")
        ]
        page = write_page(
            self.folder / "index.html",
            "paper.html",
            title=title,
            simulated=self.origin == "simulated",
            paper=self,
            figures=sorted(self.figures),
            assumptions=assumptions,
            failed=[result for result in self.runs if result.error],
        )
        write_site_index(self.folder.parents[1])
        return page

    def _overlay(self, stem: str, panels: list[Panel]) -> None:
        if not (path := self.digitised / f"{stem}.csv").exists():
            return
        try:
            rows = list(csv.DictReader(read_text(path).splitlines()))
            for number in sorted({int(row.get("panel") or 1) for row in rows}):
                x, y = np.array(
                    [(row["x"], row["y"]) for row in rows if int(row.get("panel") or 1) == number],
                    float,
                ).T
                panels[number - 1].axes.plot(x, y, "kx", label="digitised")
                panels[number - 1].numbers += [
                    row | {"source": "digitised"} for row in curve_rows("digitised", x, y)
                ]
        except (KeyError, ValueError, IndexError, TypeError):
            raise CampaignError(
                f"{path} needs numeric columns x and y, and may have panel, from 1 to {len(panels)}."
            ) from None
