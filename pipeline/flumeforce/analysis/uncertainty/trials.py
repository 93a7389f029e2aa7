"""What else might have been there: the flows and loads on which coefficients are tried again."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from flumeforce.analysis.fit.loads import FittedLoads
from flumeforce.analysis.fit.terms import Loading, Part, loading_of
from flumeforce.analysis.history import CycleHistory, FlowHistory
from flumeforce.analysis.run import RunAnalysis
from flumeforce.analysis.setup import Setup
from flumeforce.analysis.uncertainty.mean_wave import STEP, MeanWave, by_linear_theory, mean_wave
from flumeforce.analysis.waves.separation import reflection_passes_body
from flumeforce.kinematics.flow import Flow, RegularFlow
from flumeforce.kinematics.medium import Medium
from flumeforce.loads.bodies.body import Body
from flumeforce.loads.morison import Terms, total_load


@dataclass(frozen=True, eq=False)
class Trial:
    """The load that was measured in the `assumed` flow, had the `true` one been there."""

    true: Loading
    assumed: Loading
    delay: float = 0.0  # s by which the load was late
    inertia_delay: float = 0.0  # s; likewise, of its inertia part alone
    load_gain: float = 1.0
    drag_gain: float = 1.0  # of its drag part alone
    tare_error: Part | None = None
    spares_tare_run: bool = False  # the error is not in the tare run too, and so does not cancel

    def series(
        self, channel: str, values: Mapping[str, float], measured: Sequence[Part] = ()
    ) -> Terms:
        """The body's true terms, and as "load" what would be fitted to them.

        `values` are the coefficients that give the load, and `measured` is its tare from a tare run.
        """
        true, assumed, history = self.true, self.assumed, self.assumed.history
        terms, measured = assumed.terms(channel), measured if self.spares_tare_run else ()
        load = (
            total_load(terms, values)
            + assumed.declared_tare(channel)
            + assumed.load_of(channel, measured)
        )
        if self.drag_gain != 1:
            load += (self.drag_gain - 1) * values["drag"] * terms["drag"]
        if self.inertia_delay:
            inertia = values["inertia"] * terms["inertia"]
            load += history.delayed(inertia, self.inertia_delay) - inertia
        if self.delay:
            load = history.delayed(load, self.delay)
        taken_off = [*measured, self.tare_error] if self.tare_error else measured
        load = (
            self.load_gain * load - true.declared_tare(channel) - true.load_of(channel, taken_off)
        )
        return history.in_window(true.terms(channel) | {"load": load})


class Alternatives:
    """Those of one run. The costly ones are built once, however many sources use them."""

    def __init__(self, run: RunAnalysis, loads: FittedLoads) -> None:
        self.run, (self.fit, self.loading, self.tares) = run, loads

    def of_load(self, **errors: Any) -> Trial:
        """In the run's own flow."""
        return Trial(self.loading, self.loading, **errors)

    def of_body(self, body: Body) -> Trial:
        return Trial(replace(self.loading, setup=replace(self.run.setup, body=body)), self.loading)

    def of_history(self, history: FlowHistory, setup: Setup | None = None) -> Trial:
        """`history` is on the grid of the run's own."""
        return Trial(
            replace(self.loading, history=history, setup=setup or self.run.setup), self.loading
        )

    def of_medium(self, medium: Medium) -> Trial:
        """If the same readings had come from other water."""
        setup = replace(self.run.setup, medium=medium)
        if not self.has_wave_theory:
            return self.of_history(self.run.history_under(setup), setup)
        return Trial(replace(self.in_cycle(self.mean_wave.under(setup)), setup=setup), self.assumed)

    def of_lower_gain(self) -> Trial:
        """If the sensors of the flow read too high by `STEP`."""
        if self.has_wave_theory:
            return self.of_wave(self.mean_wave.flow(self.mean_wave.lower))
        return self.of_history(self.run.history_under(self.run.setup, 1 - STEP))

    def of_wave(self, true: Flow) -> Trial:
        """In place of the mean wave."""
        return Trial(self.in_cycle(true), self.assumed)

    def by_linear_theory(self, true: RegularFlow) -> Trial:
        """For a run whose sensors and linear kinematics misjudge the `true` flow."""
        return Trial(self.in_cycle(true), self.in_cycle(by_linear_theory(self.run, true)))

    def in_cycle(self, flow: Flow) -> Loading:
        return replace(self.loading, history=CycleHistory(flow, self.run.window.main_period))

    @property
    def has_wave_theory(self) -> bool:
        return self.run.setup.kind.has_waves and self.loading.history.is_one_cycle

    @property
    def loads(self) -> list[str]:
        return self.run.setup.load_channels

    @cached_property
    def mean_wave(self) -> MeanWave:
        return mean_wave(self.run.window, self.run.flow, self.run.setup)

    @cached_property
    def assumed(self) -> Loading:
        """In the mean wave."""
        return self.in_cycle(self.mean_wave.assumed)

    @cached_property
    def linearised(self) -> Trial:
        return self.by_linear_theory(self.mean_wave.assumed)

    @cached_property
    def of_separation(self) -> list[Trial]:
        """Less by `STEP`: the incident amplitude and phase, and the two parts of a reflection."""
        model, parts, field = self.mean_wave, self.run.window.separation, self.mean_wave.field
        assert parts
        flows = [model.flow(model.lower), model.flow(field._replace(lead=field.lead - STEP))]
        if reflection_passes_body(self.run.setup, parts, field.wave.wavelength):
            flows += [model.with_reflection(field.reflection - STEP * unit) for unit in (1, 1j)]
        return list(map(self.of_wave, flows))

    @cached_property
    def by_gauges(self) -> "Alternatives":
        """For what refers to the waves' height, even where a velocimeter gives the flow."""
        run, setup = self.run, self.run.setup
        if not setup.measured_kinematics:
            return self
        setup = replace(setup, analysis=setup.analysis.model_copy(update={"kinematics": "theory"}))
        other = run.altered(setup=setup, flow=replace(run.flow, history=None))
        return Alternatives(other, FittedLoads(self.fit, loading_of(other), {}))
