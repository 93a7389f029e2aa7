"""A fixed body, or none, in regular waves."""

from collections.abc import Iterator
from dataclasses import replace

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.fit.unsynchronised import with_amplitude_coefficient, with_own_steady_part
from flumeforce.analysis.flow.history import FlowHistory
from flumeforce.analysis.flow.regular import periodic_history, regular_flow
from flumeforce.analysis.flow.sampled import sampled_history
from flumeforce.analysis.flow.wave_field import field_afresh
from flumeforce.analysis.kinds.in_waves import InWaves
from flumeforce.analysis.results.channels import Channels
from flumeforce.analysis.results.fit import FitResult
from flumeforce.analysis.results.flow import FlowResult
from flumeforce.analysis.results.waves import WaveResult
from flumeforce.analysis.setup import FitSetup, FlowSetup, WaveSetup
from flumeforce.analysis.waves.regular import regular_waves
from flumeforce.kinematics.stretching import DESCRIPTIONS
from flumeforce.kinematics.theories import THEORIES


class Regular(InWaves):
    name = "regular"
    is_periodic = True

    def waves(self, setup: WaveSetup, channels: Channels) -> WaveResult:
        return regular_waves(setup, channels)

    def flow_by_theory(
        self, setup: FlowSetup, channels: Channels, waves: WaveResult
    ) -> tuple[FlowResult, FlowHistory]:
        return regular_flow(setup, waves)

    def history(
        self,
        setup: FlowSetup,
        channels: Channels,
        waves: WaveResult,
        flow: FlowResult,
        gain: float | None = None,
    ) -> FlowHistory:
        assert flow.field
        field = field_afresh(setup, waves, flow.field.wave, gain) if gain else flow.field
        periodic = periodic_history(setup, waves, field)
        if not setup.measured_kinematics:
            return periodic
        return sampled_history(
            setup, channels, waves, measured=True, gain=gain or 1.0, carrier=periodic.carrier
        )

    def fit(self, experiment: Experiment) -> FitResult:
        setup, waves = experiment.setup, experiment.waves
        if not setup.is_unsynchronised(experiment.channels.clocks):
            return with_amplitude_coefficient(super().fit(experiment), experiment)
        loads = [experiment.channels.signals[name] for name in setup.load_channels]
        slack = 1 / min(load.sample_rate for load in loads)
        covered = all(
            own.start - slack <= waves.start < waves.end <= own.end + slack for own in loads
        )
        # As if the loggers had started together. What that fit finds amiss may be only the phase.
        aligned = replace(super().fit(experiment), flags=(), notes=()) if covered else FitResult()
        return with_own_steady_part(aligned, experiment)

    def describe_window(self, setup: FitSetup) -> Iterator[str]:
        yield (
            "Height and period were averaged over the first steady part of the record, less "
            f"up to {setup.discard[0]} waves at its start and up to {setup.discard[1]} at its end."
        )

    def describe_theory(self, setup: FitSetup, theory: str) -> str:
        words = THEORIES[theory].description + DESCRIPTIONS[setup.stretching or "none"]
        if setup.return_current and not THEORIES[theory].is_linear:
            words += ", with no net mass flux"
        if setup.theory == "auto":
            words += ", matched to the first harmonic; further harmonics were added as free waves"
        return words
