"""A fixed body in a steady current."""

from collections.abc import Iterator
from math import inf

from flumeforce.analysis.channels import Channels
from flumeforce.analysis.history import CycleHistory, FlowHistory
from flumeforce.analysis.kinds.kind import Kind, Outline
from flumeforce.analysis.results.flow import FlowResult
from flumeforce.analysis.results.window import Window
from flumeforce.analysis.setup import Setup
from flumeforce.analysis.waves.span import missing_data, usable_span
from flumeforce.errors import SettingError
from flumeforce.kinematics.uniform import steady_current


class Current(Kind):
    name = "current"
    has_waves = False
    method = "Mean load"

    def check(self, setup: Setup) -> None:
        if not (setup.medium.current or setup.first("velocity_x")):
            raise SettingError(
                "water.current",
                "is missing. Give it, or water.discharge and width, or a velocity_x channel.",
            )

    def window(self, channels: Channels, setup: Setup) -> Window:
        return Window(*usable_span(setup, channels.signals, missing_data(channels, setup)))

    def flow(self, channels: Channels, window: Window, setup: Setup) -> FlowResult:
        current = setup.medium.current
        if (name := setup.first("velocity_x")) and (setup.measured_kinematics or not current):
            current = float(window.cut(channels[name].signal).values.mean())
        return FlowResult(current, abs(current))

    def history(
        self, channels: Channels, window: Window, flow: FlowResult, setup: Setup, gain: float = 1.0
    ) -> FlowHistory:
        alteration = setup.medium.current - setup.water.mean_current
        return CycleHistory(steady_current(gain * flow.current + alteration, setup.depth), inf)

    def describe(self, setup: Setup, outline: Outline) -> Iterator[str]:
        yield "Drag and lift coefficients are the mean loads over ½ρAU², for the mean current U."
