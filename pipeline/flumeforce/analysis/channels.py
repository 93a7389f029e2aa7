"""A run's channels: as they were recorded, and ready for analysis."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from math import hypot
from typing import Any, NamedTuple

import numpy as np

from flumeforce.settings.channel import Channel as ChannelSettings
from flumeforce.signals.levels import Level
from flumeforce.signals.rig import Resonance
from flumeforce.signals.series import Signal

AIR, BARE = "body.air_record", "support.record"  # the tare runs, by their settings
NOT_STORED = {"stored": False}  # metadata of a field that is worked out again on resuming


class Mark(IntEnum):
    """What a validity mask says of one sample. `MISSING` is added to one of the others."""

    VALID = 0
    CLIPPED = 1  # at the limit of the range; it is kept
    WRAPPED = 2  # read too low by the sensor's whole range; that is added back
    # The rest are replaced.
    GAP = 3
    OVER_RANGE = 4
    SPIKE = 5
    NOISE = 6  # a velocimeter's small spike; every such record has them, so they raise no flag
    MISSING = 8  # in a run too long to interpolate: what stands there is no measurement


class Fault(NamedTuple):
    """A run of one mark in a channel's validity mask, from `start` to `end` (s)."""

    channel: str
    kind: str  # the flag that it raises
    start: float
    end: float
    is_missing: bool = False


class Tow(NamedTuple):
    """Where a current is still and where it is steady, as the `channel` shows it."""

    channel: str = ""  # a speed, or else the in-line load
    rests: tuple[Level, ...] = ()
    steady: tuple[Level, ...] = ()
    is_doubtful: bool = False  # the rests may be a slower speed


@dataclass(frozen=True)
class Record:
    """One calibrated channel in SI, with a stand-in for every sample that its `mask` marks."""

    signal: Signal
    mask: np.ndarray  # a `Mark` for each sample
    clock: str = ""  # channels that name the same one share it
    calibration_sd: float = 0.0  # relative, of the gain
    rig: Resonance | None = None
    low_correlation: np.ndarray | None = None  # by sample, as a velocimeter reports it
    cell_shares: Mapping[str, float] = field(default_factory=dict)  # of a sum, by column


@dataclass(frozen=True)
class Records:
    """All that was read for one run."""

    by_name: Mapping[str, Record]
    tare_runs: Mapping[str, "Records"] = field(default_factory=dict)  # by `AIR` or `BARE`
    simulated: bool = False
    calibrations: Sequence[dict[str, Any]] = ()
    notes: Sequence[str] = ()


@dataclass(frozen=True, kw_only=True)
class Channel:
    """A despiked and zeroed signal, free of the response of its amplifier and its rig."""

    name: str
    signal: Signal
    faults: tuple[Fault, ...]  # its validity mask, as runs
    replaced_share: float  # of the samples, by despiking
    zero: float  # in its SI unit
    zero_source: str  # "lead_in", "drift", "mean", "tare" or "none"
    zero_sd: float = 0.0  # where a current's is taken at rest
    zero_drift: float = 0.0  # how far a later rest shows it to have moved, if that was left in
    lowpass: float | None  # Hz
    rig: Resonance | None
    clock: str
    calibration_sd: float
    cell_shares: Mapping[str, float] = field(default_factory=dict)
    settings: ChannelSettings = field(metadata=NOT_STORED)  # see `Channels.described_by`

    @property
    def measures(self) -> str:
        return self.settings.measures

    @property
    def x(self) -> float:
        return self.settings.x

    @property
    def gain_sd(self) -> float:
        """The relative uncertainty of its gain: as declared, and from its calibration."""
        return hypot(self.settings.gain_sd, self.calibration_sd)

    @property
    def missing(self) -> list[Fault]:
        return [fault for fault in self.faults if fault.is_missing]


@dataclass(frozen=True)
class Channels:
    """Those of one run, on one time axis. Indexed by name, and iterated in the settings' order."""

    by_name: Mapping[str, Channel]
    tare_runs: Mapping[str, "Channels"] = field(default_factory=dict)
    simulated: bool = False
    calibrations: Sequence[dict[str, Any]] = ()
    notes: Sequence[str] = ()
    tow: Tow = Tow()

    def __getitem__(self, name: str) -> Channel:
        return self.by_name[name]

    def __iter__(self) -> Iterator[Channel]:
        return iter(self.by_name.values())

    @property
    def signals(self) -> dict[str, Signal]:
        return {channel.name: channel.signal for channel in self}

    @property
    def faults(self) -> list[Fault]:
        return [fault for channel in self for fault in channel.faults]

    @property
    def spike_fraction(self) -> float | None:
        """The largest share of a velocimeter's samples that was replaced."""
        return max(
            (c.replaced_share for c in self if c.measures.startswith("velocity")), default=None
        )

    def described_by(self, settings: Mapping[str, ChannelSettings]) -> "Channels":
        """With today's places and uncertainties, which conditioning does not depend on."""
        return replace(
            self,
            by_name={name: replace(self[name], settings=settings[name]) for name in settings},
            tare_runs={key: run.described_by(settings) for key, run in self.tare_runs.items()},
        )
