"""A fixed body, or none, in irregular waves or a single group."""

from dataclasses import replace
from math import nan

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.fit.consistency import clock_flags
from flumeforce.analysis.fit.force_spectrum import force_spectrum
from flumeforce.analysis.flow.history import FlowHistory
from flumeforce.analysis.flow.sampled import sampled_history
from flumeforce.analysis.kinds.in_waves import InWaves
from flumeforce.analysis.results.channels import Channels
from flumeforce.analysis.results.fit import FitResult
from flumeforce.analysis.results.flow import FlowResult
from flumeforce.analysis.results.waves import WaveResult
from flumeforce.analysis.setup import FitSetup, FlowSetup, WaveSetup
from flumeforce.analysis.waves.irregular import irregular_waves
from flumeforce.analysis.waves.spectral_reflection import with_chosen_line
from flumeforce.errors import SettingError
from flumeforce.kinematics.stretching import DESCRIPTIONS


class Irregular(InWaves):
    name = "irregular"

    def check(self, setup: FlowSetup) -> None:
        super().check(setup)
        if setup.theory not in ("auto", "linear"):
            raise SettingError("analysis.theory", 'is for regular waves. Use "auto" or "linear".')

    def waves(self, setup: WaveSetup, channels: Channels) -> WaveResult:
        found = irregular_waves(setup, dict(channels.signals))
        return with_chosen_line(found, setup, channels.signals) if setup.chooses_line else found

    def flow_by_theory(
        self, setup: FlowSetup, channels: Channels, waves: WaveResult
    ) -> tuple[FlowResult, FlowHistory]:
        history = sampled_history(setup, channels, waves, measured=False)
        flow = FlowResult(setup.current, nan, theory="linear", wave_number=history.wave_number)
        if setup.return_current:
            flow = replace(flow, return_current=history.current - setup.current)
        return flow, history

    def history(
        self,
        setup: FlowSetup,
        channels: Channels,
        waves: WaveResult,
        flow: FlowResult,
        gain: float | None = None,
    ) -> FlowHistory:
        measured = setup.measured_kinematics
        return sampled_history(setup, channels, waves, measured=measured, gain=gain or 1.0)

    def fit(self, experiment: Experiment) -> FitResult:
        fit = super().fit(experiment)
        if fit.inline is None:
            return fit
        flags = (*fit.flags, *clock_flags(experiment, fit))
        return replace(fit, force_spectrum=force_spectrum(experiment, fit.inline), flags=flags)

    def describe_theory(self, setup: FitSetup, theory: str) -> str:
        is_still = setup.stretching is None and setup.body and not setup.body.feels_moving_surface
        stretched = "" if is_still else DESCRIPTIONS[setup.sampled_stretching(measured=False)]
        returned = ", on the sea's mean return current" * bool(setup.return_current)
        return f"the measured surface by linear superposition{stretched}{returned}"
