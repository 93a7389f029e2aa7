"""What a kind of test supplies."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import ClassVar, NamedTuple

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.flags import Flag, flag_below
from flumeforce.analysis.flow.history import FlowHistory
from flumeforce.analysis.results.channels import Channels
from flumeforce.analysis.results.fit import FitResult, LoadFit
from flumeforce.analysis.results.flow import FlowResult
from flumeforce.analysis.results.waves import WaveResult
from flumeforce.analysis.setup import FitSetup, FlowSetup, WaveSetup
from flumeforce.analysis.waves.dead import dead_channel_notes
from flumeforce.analysis.waves.losses import with_losses
from flumeforce.analysis.waves.window import fault_flags
from flumeforce.arrays import Array

_FEWEST_WAVES = 5


class Outline(NamedTuple):
    """What the analysis of a run chose for itself."""

    theory: str
    separated_by: Sequence[str]  # the sensors that parted the reflection, if any did
    precedes_reflection: bool


class Kind(ABC):
    name: ClassVar[str]  # as in campaign.toml
    has_waves: ClassVar[bool]
    is_periodic: ClassVar[bool] = False  # every cycle is meant to be like the others
    method: ClassVar[str] = "Least squares"  # by which it finds C_D
    sensor: ClassVar[str] = "gauge"  # what gives the flow, in words
    sensor_measures: ClassVar[tuple[str, ...]] = ("elevation",)  # the first that there is serves

    @property
    def has_cycles(self) -> bool:
        return self.has_waves or self.is_periodic

    def inline_measures(self, sensor_measures: str) -> tuple[str, ...]:
        """What may give C_D and C_M, by preference."""
        return ("force_x", "moment_y")

    @abstractmethod
    def check(self, setup: FlowSetup) -> None:
        """Raise `SettingError` unless the setup has all that this kind needs."""

    def find_waves(self, setup: WaveSetup, channels: Channels) -> WaveResult:
        """The window and any waves in it, flagged for the record's faults there."""
        found = self.window(with_losses(setup, channels.faults), channels)
        dead = dead_channel_notes(setup, channels.signals, found)
        flags = (*found.flags, *fault_flags(channels.faults, found))
        return replace(found, flags=flags, notes=(*found.notes, *dead))

    @abstractmethod
    def window(self, setup: WaveSetup, channels: Channels) -> WaveResult:
        """The part of the record to analyse, and any waves in it."""

    @abstractmethod
    def find_flow(self, setup: FlowSetup, channels: Channels, waves: WaveResult) -> FlowResult:
        """The undisturbed flow at the body."""

    def history(
        self,
        setup: FlowSetup,
        channels: Channels,
        waves: WaveResult,
        flow: FlowResult,
        gain: float | None = None,
    ) -> FlowHistory:
        """The flow through time. With `gain`, afresh, as if the sensors read that much higher."""
        raise NotImplementedError(f"a test of the kind {self.name} has a steady flow")

    @abstractmethod
    def fit(self, experiment: Experiment) -> FitResult:
        """The coefficients, with their uncertainty."""

    def cycle_errors(self, experiment: Experiment, inline: LoadFit) -> dict[str, Array]:
        """By source, standard errors of the load's mean cycle, each a row from the crest.

        They stand in for those of least squares in the methods that read that cycle.
        """
        return {}

    @abstractmethod
    def describe(self, setup: FitSetup, outline: Outline) -> Iterator[str]:
        """Sentences for a paper's methods, on the window and on the flow."""


def cycle_flags(setup: WaveSetup, channels: Channels, count: int) -> list[Flag]:
    """For a window of `count` waves or cycles."""
    flags = flag_below("few_waves", "The number of waves", count, _FEWEST_WAVES)
    if setup.is_unsynchronised(channels.clocks):
        flags.append(Flag("unsynchronised", "The number of clocks for load and waves", 2, 1))
    return flags
