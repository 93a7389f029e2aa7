"""A sensor that is renewed less often than it is logged, and so is late."""

import numpy as np

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.fit.declared import flow_channels, timing_sd
from flumeforce.analysis.flags import Flag, flag_above
from flumeforce.signals.series import Signal

_LOOKED_AT = 2048  # samples
_COARSE = 4  # a usual change over the smallest; below this, only the resolution repeats a reading


def held_reading_flags(experiment: Experiment) -> list[Flag]:
    """Once the timing is declared, it is taken to allow for this."""
    load = experiment.setup.inline_load
    if not (load and experiment.setup.body):
        return []
    allowed, is_declared = timing_sd(experiment, load)
    if is_declared:
        return []
    flow = flow_channels(experiment)[0]
    late = {name: _lateness(experiment.windowed(name)) for name in (load, flow)}
    name, difference = max(late, key=lambda own: late[own]), abs(late[load] - late[flow])
    return flag_above(
        "inconsistent",
        f'The time (ms) by which repeated readings make channel "{name}" late',
        1e3 * difference,
        2e3 * allowed,
        "Its sensor is renewed less often than it is logged. Include that time in its delay, and "
        "declare its delay_sd.",
    )


def _lateness(signal: Signal) -> float:
    """The mean age (s) of a reading, beyond that of its first sample."""
    steps = np.abs(np.diff(signal.values[:_LOOKED_AT]))
    changes = np.flatnonzero(steps)
    if not 16 <= changes.size < 0.7 * steps.size:
        return 0.0
    lengths = np.diff(changes)
    usual = np.median(lengths)
    is_even = np.mean(np.abs(lengths - usual) <= 1) > 0.9
    if not is_even or np.median(steps[changes]) < _COARSE * steps[changes].min():
        return 0.0
    return float((lengths[lengths <= usual + 1].mean() - 1) / 2 / signal.sample_rate)
