"""What a load cell carries besides the water's load on the body: a moving mass, or a support."""

from collections.abc import Sequence
from math import nan
from typing import NamedTuple

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.fit.companions import measured_parts
from flumeforce.analysis.fit.declared_parts import MASS, Part, declared_parts, load_of
from flumeforce.analysis.fit.terms import on_grid
from flumeforce.analysis.flags import Flag
from flumeforce.analysis.flow.history import FlowHistory
from flumeforce.analysis.setup import FitSetup
from flumeforce.arrays import Array
from flumeforce.loads.morison import Terms


class Carried(NamedTuple):
    """An error of gain or timing spoils the `declared` parts, but cancels in the `measured`."""

    declared: Sequence[Part] = ()
    measured: Sequence[Part] = ()
    declared_on_grid: Array | float = 0.0
    at_samples: Array | float = 0.0  # all of it
    flags: Sequence[Flag] = ()

    @property
    def parts(self) -> list[Part]:
        return [*self.declared, *self.measured]

    @property
    def mass(self) -> float:
        return next((part.values["mass"] for part in self.parts if part.source == MASS), nan)


def carried_by(experiment: Experiment, channel: str) -> Carried:
    setup, history = experiment.setup, experiment.history
    declared, measured = declared_parts(setup, channel), measured_parts(experiment, channel)
    if not (declared or measured.parts):
        return Carried()
    own, other = (
        on_grid(experiment, channel, load_of(parts), history)["carried"]
        for parts in (declared, measured.parts)
    )
    total: Terms = {"carried": own + history.delayed(other, measured.late)}
    at_samples = history.sample(total, experiment.windowed(channel))["carried"] + measured.rest
    return Carried(declared, measured.parts, own, at_samples, measured.flags)


def declared_on_grid(
    experiment: Experiment, channel: str, setup: FitSetup, history: FlowHistory
) -> Array | float:
    """As in `Carried`, for an altered `setup` and `history`."""
    parts = declared_parts(setup, channel)
    return on_grid(experiment, channel, load_of(parts), history)["carried"] if parts else 0.0
