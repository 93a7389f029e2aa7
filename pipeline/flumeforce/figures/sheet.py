"""A figure as a journal takes it: lettered panels, shared scales, and one legend below them."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from flumeforce.figures.panel import Key, Panel
from flumeforce.figures.style import house_style, panel_letter, save_figure
from flumeforce.files import as_text_cells
from flumeforce.settings.figures import Width

WIDTHS = {"one-column": 85 / 25.4, "two-column": 175 / 25.4}  # inches, as are the lengths below
_Y_LABEL, _X_LABELS, _DIGIT = 0.27, 0.42, 0.076
_GAP, _HEADING, _MARK, _EDGE = 0.22, 0.22, 0.12, 0.16
_SMALL, _SMALL_LETTER, _SMALL_LINE = 7.5, 0.059, 0.135  # a note's type: size, width, height
_DPI = 200
_RECORDS = ("simulated", "measured")


@dataclass
class Sheet:
    figure: Figure
    panels: list[Panel]
    columns: int
    share: str  # the axes, of "xy", on which all panels have one scale
    fine: bool = False  # a chart that values are read from
    notes: list[str] = field(default_factory=list)

    @property
    def sources(self) -> list[str]:
        """What the figure rests on, records first."""
        found = {row["source"] for panel in self.panels for row in panel.numbers}
        if any(label.endswith("theory") for label in self.panels[0].key.general):
            found.add("theory")
        return [name for name in (*_RECORDS, "theory", "published", "digitised") if name in found]

    def save(self, stem: Path, *, mark: str, svg: bool = False) -> list[Path]:
        many = len(self.panels) > 1
        for i, panel in enumerate(self.panels):
            panel.axes.set_title(f"{panel_letter(i) * many} {panel.title}".strip(), loc="left")
        self._lay_out()
        numbers = [
            as_text_cells({"panel": i} | row if many else row)
            for i, panel in enumerate(self.panels, start=1)
            for row in panel.numbers
        ]
        return save_figure(self.figure, stem, numbers, mark=mark, dpi=_DPI, svg=svg)

    def _lay_out(self) -> None:
        """By fixed margins, which costs far less than measuring every label."""
        figure, columns, width = self.figure, self.columns, self.figure.get_figwidth()
        rows = -(-len(self.panels) // columns)
        each_height = min(0.7 * width / columns, 3.0 if rows == 1 else 1.9 if rows == 2 else 1.15)
        for panel in self.panels:
            panel.finish(width / columns - 0.5, each_height, fine=self.fine)
        numbers = _DIGIT * max(panel.widest_number for panel in self.panels) + 0.09
        margin = numbers + _Y_LABEL
        across = _GAP if "y" in self.share else margin + _GAP / 2
        down = _HEADING + (0.05 if "x" in self.share else _X_LABELS)
        each_width = (width - margin - _EDGE - across * (columns - 1)) / columns
        foot = self._draw_foot(width) + _X_LABELS
        height = foot + rows * each_height + (rows - 1) * down + _HEADING + _MARK
        figure.set_size_inches(width, height)
        for i, panel in enumerate(self.panels):
            row, column = divmod(i, columns)
            left = margin + column * (each_width + across)
            bottom = foot + (rows - 1 - row) * (each_height + down)
            box = (left / width, bottom / height, each_width / width, each_height / height)
            panel.axes.set_position(box)
            panel.axes.xaxis.set_label_coords(0.5, -0.21 / each_height)
            panel.axes.yaxis.set_label_coords(-numbers / each_width, 0.5)
            if "x" in self.share and i + columns < len(self.panels):
                panel.axes.tick_params(labelbottom=False)
                panel.axes.set_xlabel("")
            if "y" in self.share and column:
                panel.axes.tick_params(labelleft=False)
                panel.axes.set_ylabel("")

    def _draw_foot(self, width: float) -> float:
        """The notes, and the legend above them. Returns the height that they take."""
        figure, inches, key = self.figure, self.figure.dpi_scale_trans, self.panels[0].key
        letters = int((width - 2 * _EDGE) / _SMALL_LETTER)
        lines = [line for note in self.notes for line in _wrapped(note, letters)]
        for i, line in enumerate(reversed(lines)):
            figure.text(_EDGE, 0.07 + i * _SMALL_LINE, line, size=_SMALL, transform=inches)
        height = 0.04 + len(lines) * _SMALL_LINE
        handles = key.handles | key.general
        if "simulated" not in handles:  # it would stand for every point
            handles.pop("measured", None)
        if not handles:
            return height
        handles = dict(sorted(handles.items(), key=lambda item: item[0].startswith("published")))
        labels = ["\n".join(_wrapped(label, letters - 7)) for label in handles]
        legend = figure.legend(
            handles.values(),
            labels,
            ncols=_legend_columns(labels, letters),
            loc="lower center",
            bbox_to_anchor=(width / 2, height),
            bbox_transform=inches,
            borderaxespad=0,
            columnspacing=1.2,
            labelspacing=0.3,
        )
        return height + legend.get_window_extent().height / figure.dpi


@contextmanager
def journal_sheet(
    width: Width,
    shape: tuple[int, int] = (1, 1),
    *,
    count: int | None = None,
    scales: tuple[str, str] = ("linear", "linear"),
    share: str = "",
) -> Iterator[Sheet]:
    """`count` panels in `shape` (rows, columns), to draw and save inside the block.

    One column of a journal has room for one panel across, so there they are stacked.
    """
    with house_style():
        figure, key = Figure((WIDTHS[width], 3), dpi=_DPI), Key()
        FigureCanvasAgg(figure)
        panels: list[Panel] = []
        for _ in range(count or shape[0] * shape[1]):
            shared: dict = {f"share{axis}": panels[0].axes for axis in share if panels}
            axes = figure.add_axes((0, 0, 1, 1), **shared)
            for set_scale, scale in zip((axes.set_xscale, axes.set_yscale), scales, strict=True):
                if scale != "linear":
                    set_scale(scale)
            panels.append(Panel(axes, key))
        yield Sheet(figure, panels, shape[1] if width == "two-column" else 1, share)


def _printed_length(text: str) -> int:
    """Roughly, in letters."""
    lines = re.sub(r"\\[a-zA-Z]+", "x", text).split("\n")
    return max(len(re.sub(r"[$_^{}]", "", line)) for line in lines)


def _wrapped(text: str, letters: int) -> list[str]:
    """Lines of at most so many printed letters; a formula is never broken."""
    lines: list[str] = []
    for word in re.findall(r"(?:\\\$|\$[^$]*\$|\S)+", text):
        if lines and _printed_length(f"{lines[-1]} {word}") <= letters:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def _legend_columns(labels: list[str], letters: int) -> int:
    """As many as fit side by side. matplotlib fills the first columns first."""
    lengths = [_printed_length(label) + 7 for label in labels]
    for columns in range(min(len(labels), 6), 1, -1):
        rows, longer = divmod(len(labels), columns)
        starts = [i * rows + min(i, longer) for i in range(columns + 1)]
        if sum(max(lengths[a:b]) for a, b in zip(starts, starts[1:], strict=False)) <= letters:
            return columns
    return 1
