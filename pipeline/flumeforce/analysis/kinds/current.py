"""A fixed body in a steady current."""

from collections.abc import Iterator

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.fit.in_current import fit_in_current
from flumeforce.analysis.flow.consistency import current_flags
from flumeforce.analysis.kinds.kind import Kind, Outline
from flumeforce.analysis.results.channels import Channels
from flumeforce.analysis.results.fit import FitResult
from flumeforce.analysis.results.flow import FlowResult
from flumeforce.analysis.results.waves import WaveResult
from flumeforce.analysis.setup import FitSetup, FlowSetup, WaveSetup
from flumeforce.analysis.waves.window import usable_span
from flumeforce.errors import SettingError


class Current(Kind):
    name = "current"
    has_waves = False
    method = "Mean load"

    def check(self, setup: FlowSetup) -> None:
        if not (setup.current or setup.first("velocity_x")):
            raise SettingError(
                "water.current",
                "is missing. Give it, or water.discharge and width, or a velocity_x channel.",
            )

    def window(self, setup: WaveSetup, channels: Channels) -> WaveResult:
        return WaveResult(*usable_span(setup, channels.signals))

    def find_flow(self, setup: FlowSetup, channels: Channels, waves: WaveResult) -> FlowResult:
        current, flags = setup.current, []
        if velocimeter := setup.first("velocity_x"):
            measured = float(waves.cut(channels.signals[velocimeter]).values.mean())
            if setup.measured_kinematics or not current:
                current = measured
            else:
                flags = current_flags(setup, measured, current)
        return FlowResult(current, abs(current), flags=tuple(flags))

    def fit(self, experiment: Experiment) -> FitResult:
        return fit_in_current(experiment) if experiment.setup.body else FitResult()

    def describe(self, setup: FitSetup, outline: Outline) -> Iterator[str]:
        yield "Drag and lift coefficients are the mean loads over ½ρAU², for the mean current U."
