"""A series with missing or saturated samples, made whole."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from flumeforce.errors import RecordError
from flumeforce.signals.faults import clipped_runs, true_runs
from flumeforce.signals.series import Signal

_LONGEST_GAP = 0.1  # s, a small part of any flume wave
_ALWAYS_BRIDGED = 3  # samples, however slow the logger
_LONGEST_OVER_RANGE = 0.5  # s; a saturated crest lasts longer than a dropout


class Fault(NamedTuple):
    """A stretch of a channel, from `start` to `end` (s), that is not as it was in the water."""

    channel: str
    kind: str  # the flag that it raises
    start: float
    end: float


def bridge_gaps(
    name: str, raw: Signal, source: str, place_of: Callable[[int], str]
) -> tuple[Signal, list[Fault]]:
    """The channel `name` from its first sound sample to its last, with short gaps bridged.

    `raw` is NaN where a sample is missing and infinite where it is over range. Messages name the
    `source` and the `place_of` a sample in it.
    """
    values, rate, first, spans = raw.values, raw.sample_rate, 0, []
    if not (sound := np.isfinite(values)).all():
        kept = np.flatnonzero(sound)
        if not kept.size:
            raise RecordError(f'channel "{name}" has no valid sample in {source}.')
        first = kept[0]
        for start, stop in first + true_runs(~sound[first : kept[-1]]):
            over = np.isinf(values[start:stop]).all()
            longest = _LONGEST_OVER_RANGE if over else _LONGEST_GAP
            if stop - start > max(longest * rate, _ALWAYS_BRIDGED):
                raise RecordError(
                    f'channel "{name}" {"is over range" if over else "has a gap"} for '
                    f"{(stop - start) / rate:.3g} s at {place_of(start)} of {source}; up to "
                    f"{longest:g} s is bridged. Export the part before or after it."
                )
            spans.append(("clipped" if over else "gaps", start - first, stop - first))
        values = np.interp(np.arange(first, kept[-1] + 1), kept, values[kept])
    if values.min() == values.max():
        raise RecordError(
            f'channel "{name}" is dead: it reads {values[0]:g} throughout {source}. '
            f"Check channels.{name}.column, or remove the channel."
        )
    spans += [("clipped", start, stop) for start, stop in clipped_runs(values)]
    signal = Signal(values, rate, float(raw.start + first / rate), raw.unit)
    return signal, [
        Fault(name, kind, signal.start + a / rate, signal.start + b / rate) for kind, a, b in spans
    ]
