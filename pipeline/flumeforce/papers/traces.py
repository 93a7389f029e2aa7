"""A run's records as the papers draw them: against time in periods."""

import numpy as np

from flumeforce.papers.paper import Panel
from flumeforce.signals.filters import lowpass
from flumeforce.store.results import RunResult


def draw_trace(
    panel: Panel, result: RunResult, measures: str, *, cutoff: float | None = None
) -> None:
    """Three waves of the first channel that measures this."""
    name, period = result.run.settings.measuring(measures)[0], result.row["period"]
    signal = result.waves.cut(result.channels.signals[name])
    signal = signal.between(signal.start, signal.start + 3 * period)
    x = (signal.times - signal.start) / period
    panel.line(x, signal.values, "record", color="0.6" if cutoff else "C0")
    if cutoff:
        panel.line(
            x, lowpass(signal.values, signal.sample_rate, cutoff), f"low-passed at {cutoff:g} Hz"
        )
    symbol = r"$\eta$" if measures == "elevation" else f"$F_{measures[-1]}$"
    panel.axes.set(xlabel="$t/T$", ylabel=f"{symbol} ({signal.unit})")


def draw_vertical_fit(panel: Panel, result: RunResult) -> None:
    """The vertical force, the whole model, and the model's Morison terms alone."""
    fit, period = result.fit.vertical, result.waves.period
    assert fit
    measured = fit.measured
    span = measured.start, measured.start + 2 * period
    measured, parts = measured.between(*span), fit.parts(*span)
    x = (measured.times - measured.start) / period
    panel.line(x, measured.values, "record, less its fitted zero", color="0.65", linewidth=2.2)
    panel.line(x, np.sum(list(parts.values()), axis=0), "whole model", color="black")
    panel.line(x, parts["drag"] + parts["inertia"], "Morison alone", "--")
    panel.axes.set(xlabel="$t/T$", ylabel="$F_z$ (N)")
