"""A file's channels as they were read."""

from pathlib import Path

from flumeforce.figures.run import thinned
from flumeforce.figures.style import Numbers, curve_rows, literal, save_figure, styled_figure
from flumeforce.readers.record import Record
from flumeforce.signals.series import Signal

_MOST_CHANNELS = 32


def draw_record(record: Record, stem: Path, *, mark: str) -> list[Path]:
    channels, numbers = record.channels[:_MOST_CHANNELS], Numbers()
    with styled_figure(8.0, 0.7 + 1.1 * len(channels)) as figure:
        panels = figure.subplots(len(channels), sharex=True, squeeze=False)[:, 0]
        for axes, channel in zip(panels, channels, strict=True):
            name = channel.name or f"column {channel.position}"
            x, y = thinned(Signal(channel.values, channel.sample_rate or 1.0, channel.start))
            axes.plot(x, y, linewidth=0.6)
            axes.set_ylabel(literal(f"{name}\n{channel.unit or ''}"))
            numbers += curve_rows(name, x, y)
        panels[-1].set_xlabel("Time (s)" if record.sample_rate else "Sample")
        return save_figure(figure, stem, numbers, mark=mark, dpi=120)
