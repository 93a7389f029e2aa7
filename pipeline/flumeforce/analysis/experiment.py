"""One run as far as its flow, which is where every fit begins."""

from dataclasses import dataclass, replace
from functools import cached_property

from flumeforce.analysis.flow.history import FlowHistory
from flumeforce.analysis.results.channels import AIR, BARE, Channels
from flumeforce.analysis.results.flow import FlowResult
from flumeforce.analysis.results.waves import WaveResult
from flumeforce.analysis.setup import FitSetup
from flumeforce.errors import AnalysisError
from flumeforce.loads.bodies.body import Body
from flumeforce.signals.series import Signal


@dataclass(frozen=True)
class Experiment:
    setup: FitSetup
    channels: Channels
    waves: WaveResult
    flow: FlowResult

    @cached_property
    def history(self) -> FlowHistory:
        return self.setup.kind.history(self.setup, self.channels, self.waves, self.flow)

    @property
    def body(self) -> Body:
        """For the steps that are taken only where there is one."""
        assert self.setup.body
        return self.setup.body

    @cached_property
    def in_air(self) -> "Experiment | None":
        return self._companion(AIR)

    @cached_property
    def bare(self) -> "Experiment | None":
        """The support without the body."""
        return self._companion(BARE)

    def has_still_zero(self, channel: str) -> bool:
        source = self.channels.conditioning[channel].zero_source
        return source in ("none", "tare") or (source != "mean" and not self.setup.current)

    def windowed(self, channel: str) -> Signal:
        return self.waves.cut(self.channels.signals[channel])

    def _companion(self, key: str) -> "Experiment | None":
        """Another record of the same rig, with a window of its own."""
        if not (channels := self.channels.companions.get(key)):
            return None
        setup = replace(self.setup, window=None)
        try:
            waves = setup.kind.find_waves(setup, channels)
            return Experiment(setup, channels, waves, setup.kind.find_flow(setup, channels, waves))
        except AnalysisError as problem:
            raise AnalysisError(f"in {key}, {problem}") from None
