"""A run's channels, ready for analysis."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from flumeforce.analysis.gaps import Fault
from flumeforce.signals.rig import Resonance
from flumeforce.signals.series import Signal

AIR, BARE = "body.air_record", "support.record"  # other records of the same rig, by their settings


class Conditioning(NamedTuple):
    """What was done to one channel."""

    zero: float  # in its SI unit
    zero_source: str  # "lead_in", "drift", "mean", "tare" or "none"
    lowpass: float | None  # Hz
    rig: Resonance | None


@dataclass(frozen=True)
class Channels:
    """Zeroed SI signals on one clock; everything is by the channel's name."""

    signals: Mapping[str, Signal]
    conditioning: Mapping[str, Conditioning]
    faults: tuple[Fault, ...]
    calibration_sd: Mapping[str, float]  # relative, of the gain
    spike_fraction: float | None  # the largest share of a velocimeter's samples replaced
    clocks: Mapping[str, str] = field(default_factory=dict)  # channels of one name share a clock
    companions: Mapping[str, "Channels"] = field(default_factory=dict)  # by `AIR` or `BARE`
