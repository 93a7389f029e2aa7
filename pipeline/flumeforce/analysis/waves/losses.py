"""What a long gap costs: the waves that it touches."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from flumeforce.analysis.gaps import Fault
from flumeforce.analysis.results.waves import WaveResult
from flumeforce.analysis.setup import WaveSetup
from flumeforce.errors import AnalysisError
from flumeforce.signals.crossings import Waves
from flumeforce.signals.series import Signal


def with_losses(setup: WaveSetup, faults: Iterable[Fault]) -> WaveSetup:
    """`setup` with the long gaps of the channels that may be analysed."""
    used = {*setup.load_channels, *setup.velocimeter_channels}
    if setup.kind.has_cycles:
        used.update(setup.wave_gauges, setup.measuring("elevation") if setup.chooses_line else ())
    return replace(setup, lost=tuple(f for f in faults if f.lost and f.channel in used))


def longest_unbroken(start: float, end: float, lost: Sequence[Fault]) -> tuple[float, float]:
    """The longest part of a span (s) between its `lost` stretches."""
    inside = sorted((f for f in lost if f.end > start and f.start < end), key=lambda f: f.start)
    if not inside:
        return start, end
    starts = np.maximum.accumulate([start, *(fault.end for fault in inside)])
    ends = np.array([*(fault.start for fault in inside), end])
    best = np.argmax(ends - starts)
    if ends[best] <= starts[best]:
        raise _nothing_left(inside[0])
    return float(starts[best]), float(ends[best])


def untouched(
    waves: Waves, start: float, end: float, lost: Sequence[Fault]
) -> tuple[Waves, float, float]:
    """The waves that no `lost` stretch touches, and the window less any such at its ends."""
    inside = [fault for fault in lost if fault.end > start and fault.start < end]
    if not inside:
        return waves, start, end
    since, until = np.sort([(fault.start, fault.end) for fault in inside], axis=0).T
    begun = np.searchsorted(since, waves.start + waves.period)
    waves = waves.select(begun == np.searchsorted(until, waves.start, "right"))
    if not waves.start.size:
        raise _nothing_left(inside[0])
    first, last = waves.start[0], waves.start[-1] + waves.period[-1]
    return waves, first if since[0] < first else start, last if until[-1] > last else end


def for_spectrum(found: WaveResult, gauge: Signal) -> Signal:
    """The window, with waves that were left out made still and their variance shared out."""
    gauge = found.cut(gauge)
    if isinstance(kept := found.kept(gauge), slice):
        return gauge
    return gauge.with_values((gauge.values - gauge.values[kept].mean()) * kept / kept.mean() ** 0.5)


def _nothing_left(fault: Fault) -> AnalysisError:
    return AnalysisError(
        f'gaps leave nothing to analyse in the window: channel "{fault.channel}" has one at '
        f"{fault.start:.6g} to {fault.end:.6g} s. Choose another analysis.window, or remove the "
        "channel."
    )
