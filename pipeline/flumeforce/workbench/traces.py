"""Signals as the page draws them: thinned to their extremes, and whole once few are in view."""

from typing import Any

import numpy as np

from flumeforce.analysis.results.fit import LoadFit
from flumeforce.arrays import Array
from flumeforce.signals.series import Signal

Span = tuple[float, float]  # s
_STRETCHES = 900  # about one to a pixel


def trace_of(signal: Signal, span: Span | None = None) -> dict[str, Any]:
    part = signal.part(_samples_in(signal, span))
    kept = _extremes(part.values)
    return _points(part, kept, part.values[kept])


def fit_traces(load: LoadFit, span: Span | None) -> dict[str, dict[str, Any]]:
    """The measured load, the fit, and each of its terms."""
    measured = load.measured.part(_samples_in(load.measured, span))
    parts = load.parts(measured.start, measured.end) if measured.values.size else {}
    curves = {"measured": measured.values, "fitted": sum(parts.values(), 0 * measured.values)}
    return {
        name.replace("_", " "): trace_of(measured.with_values(values))
        for name, values in (curves | dict(parts)).items()
    }


def _samples_in(signal: Signal, span: Span | None) -> slice:
    """With one more at each end, so that the line runs to the edges."""
    start, end = (np.array(span or (signal.start, signal.end)) - signal.start) * signal.sample_rate
    first, stop = np.clip([np.floor(start), np.ceil(end) + 1], 0, signal.values.size)
    return slice(int(first), int(stop))


def _extremes(values: Array) -> np.ndarray:
    """Where the least and the greatest of each stretch lie, and both ends."""
    if values.size <= 2 * _STRETCHES:
        return np.arange(values.size)
    size = -(-values.size // _STRETCHES)
    whole = values.size // size * size
    blocks, starts = values[:whole].reshape(-1, size), np.arange(0, whole, size)
    rest = values[whole - 1 :]
    ends = [0, whole - 1 + rest.argmin(), whole - 1 + rest.argmax(), values.size - 1]
    return np.unique(np.r_[starts + blocks.argmin(axis=1), starts + blocks.argmax(axis=1), ends])


def _points(signal: Signal, kept: np.ndarray, values: Array) -> dict[str, Any]:
    return {
        "t": (signal.start + kept / signal.sample_rate).tolist(),
        "y": [float(f"{y:.7g}") if np.isfinite(y) else None for y in values.tolist()],
    }
