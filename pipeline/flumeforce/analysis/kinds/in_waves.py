"""What the kinds of test in waves share."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import replace

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.fit.channel_fit import fitted_channels
from flumeforce.analysis.fit.held_readings import held_reading_flags
from flumeforce.analysis.fit.morison import fit_loads
from flumeforce.analysis.fit.real_flume import WaveErrors
from flumeforce.analysis.fit.sleeves import with_sleeves
from flumeforce.analysis.flow.consistency import (
    celerity_flags,
    inverted_gauge_flags,
    velocimeter_flags,
)
from flumeforce.analysis.flow.history import FlowHistory
from flumeforce.analysis.flow.reflection_source import reflection_flags
from flumeforce.analysis.flow.sampled import sampled_history, with_sampled_motion
from flumeforce.analysis.flow.velocimeter import compare_with_theory
from flumeforce.analysis.kinds.kind import Kind, Outline, cycle_flags
from flumeforce.analysis.results.channels import Channels
from flumeforce.analysis.results.fit import FitResult
from flumeforce.analysis.results.flow import FlowResult
from flumeforce.analysis.results.waves import WaveResult
from flumeforce.analysis.setup import FitSetup, FlowSetup, WaveSetup
from flumeforce.errors import AnalysisError, SettingError

_FAINTEST_FLOW = 1e-4  # u_max over H/T


class InWaves(Kind):
    """A subclass gives the flow by theory, which a velocimeter may then check or replace."""

    has_waves = True

    def check(self, setup: FlowSetup) -> None:
        gauges = setup.measuring("elevation")
        if not gauges:
            raise SettingError(
                "channels", 'has no wave gauge. Add one with measures = "elevation".'
            )
        if setup.measured_kinematics and not setup.first("velocity_x"):
            raise SettingError("analysis.kinematics", "needs a velocity_x channel. Add one.")
        if setup.wavelength == "measured" and len(gauges) < 2:
            raise SettingError("analysis.wavelength", "needs two wave gauges. Add one.")

    def window(self, setup: WaveSetup, channels: Channels) -> WaveResult:
        steady = setup
        if self.is_periodic and setup.is_unsynchronised(channels.clocks):
            # The load may be steady at another time than the waves.
            kept = {k: v for k, v in setup.measures.items() if k not in setup.load_channels}
            steady = replace(setup, measures=kept, inline_load=None)
        found = self.waves(steady, channels)
        return replace(found, flags=(*found.flags, *cycle_flags(setup, channels, found.count)))

    def find_flow(self, setup: FlowSetup, channels: Channels, waves: WaveResult) -> FlowResult:
        flow, history = self.flow_by_theory(setup, channels, waves)
        doubts = []
        if field := flow.field:
            doubts += celerity_flags(setup, waves, field.wave)
            doubts += inverted_gauge_flags(waves, field.wave)
        if setup.first("velocity_x"):
            # A flow that the velocimeter helped to find would be no check on it.
            alone = waves
            if set(waves.sensors) & set(setup.velocimeter_channels):
                alone = replace(waves, separation=None, height=waves.each.height.mean())
            theory = history if alone is waves else self.flow_by_theory(setup, channels, alone)[1]
            check = compare_with_theory(setup, channels, waves, theory, flow.wave_number)
            flow = replace(flow, velocimeter=check)
            celerity = flow.wavelength / waves.main_period
            doubts += velocimeter_flags(setup, channels, waves, check, celerity)
        if setup.measured_kinematics:
            history = sampled_history(setup, channels, waves, measured=True)
            # The theory's range no longer matters.
            flow = replace(flow, theory="measured", current=history.current, flags=())
        if not history.is_one_cycle:
            flow = with_sampled_motion(flow, setup, channels, waves, history)
        doubts += reflection_flags(setup, waves, flow.wavelength)
        return replace(flow, flags=(*flow.flags, *doubts))

    def fit(self, experiment: Experiment) -> FitResult:
        setup, waves, speed = experiment.setup, experiment.waves, experiment.flow.u_max
        if not setup.load_channels:
            return FitResult()
        if speed < _FAINTEST_FLOW * waves.height / waves.period:
            raise AnalysisError(
                f"the waves do not reach the body, where u is {speed:.1g} m/s. Check the units of "
                "the depth and of the body's level."
            )
        errors = WaveErrors(experiment)
        fit = fit_loads(experiment, errors, *fitted_channels(setup))
        fit = replace(fit, flags=(*fit.flags, *held_reading_flags(experiment)))
        return with_sleeves(fit, experiment, errors)

    def describe(self, setup: FitSetup, outline: Outline) -> Iterator[str]:
        yield f"The surface was split into waves at zero {setup.crossing}-crossings."
        if setup.window:
            yield "The window of analysis was chosen by hand."
        else:
            yield from self.describe_window(setup)
        if outline.precedes_reflection:
            yield "The window ended before the first reflection from the beach was back."
        if set(outline.separated_by) & set(setup.velocimeter_channels):
            yield "The incident wave was separated with a gauge and a velocimeter."
        elif count := len(outline.separated_by):
            yield f"The incident wave was separated by least squares from {count} gauges."
        if setup.measured_kinematics:
            yield "Kinematics came from the despiked velocimeter record."
        else:
            yield f"Kinematics came from {self.describe_theory(setup, outline.theory)}."
        if setup.width:
            yield "The waves were carried to the body with the laminar damping of walls and bed."

    @abstractmethod
    def waves(self, setup: WaveSetup, channels: Channels) -> WaveResult: ...

    @abstractmethod
    def flow_by_theory(
        self, setup: FlowSetup, channels: Channels, waves: WaveResult
    ) -> tuple[FlowResult, FlowHistory]: ...

    def describe_window(self, setup: FitSetup) -> Iterator[str]:
        yield from ()

    @abstractmethod
    def describe_theory(self, setup: FitSetup, theory: str) -> str: ...
