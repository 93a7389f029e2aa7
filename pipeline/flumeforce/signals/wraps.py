"""Phase wraps: past its range, a Doppler velocimeter reads too low by one fixed amount."""

import numpy as np

from flumeforce.arrays import Array, median
from flumeforce.signals.spikes import smallest_jump

_ALIKE = 0.25  # of the jump, which also holds the flow's own change between two samples
_FEWEST_JUMPS = 4


def wrap_offsets(values: Array) -> Array | None:
    """What must be added to undo the wraps, if there are any."""
    steps = np.diff(values)
    least = max(smallest_jump(values), values.std())
    jumps = np.flatnonzero(np.abs(steps) > least)
    if jumps.size < _FEWEST_JUMPS:
        return None
    sizes = np.abs(steps[jumps])
    alike = np.abs(sizes / median(sizes) - 1) < _ALIKE
    wraps, signs = jumps[alike], np.sign(steps[jumps[alike]])
    # Only the quickest flow wraps, and it then reads as flow the other way.
    from_peak = signs * (values[wraps] - values.mean()) < 0
    if wraps.size < _FEWEST_JUMPS or from_peak.mean() < 0.9:
        return None
    turns = np.concatenate([[0], -np.cumsum(signs)]).astype(np.intp)
    lengths = np.diff(np.concatenate([[0], wraps + 1, [values.size]]))
    turns -= turns.min()
    turns -= np.argmax(np.bincount(turns, lengths))
    # Only an encoder goes round more than once, and it then jumps by its whole range.
    if np.abs(turns).max() > 1 and median(sizes) < (1 - _ALIKE) * np.ptp(values):
        return None
    smooth = np.flatnonzero(np.abs(steps) <= least)
    span = median(np.abs(steps[wraps] - np.interp(wraps, smooth, steps[smooth])))
    # Noise makes the jumps look small, but the readings cannot cover more than the span.
    covered = np.ptp(values) + np.abs(steps).min(where=steps != 0, initial=np.inf)
    span = covered if span < covered < 1.02 * span else span
    return np.repeat(turns * span, lengths)
