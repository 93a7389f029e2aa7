"""Every source of uncertainty carried into every measurand.

A source says in which ways the experiment may have differed from what was assumed. Each way is a
`Trial`, which is built once. Every measurand is worked out again on it, and the source's shape
turns the changes into a standard uncertainty.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from math import hypot, inf
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from flumeforce.analysis.coefficient import Budget, Coefficient
from flumeforce.analysis.uncertainty.trials import Alternatives, Trial
from flumeforce.arrays import Array
from flumeforce.fitting.uncertainty import Uncertainty, one_sided, shift_uncertainty

SCATTER = "scatter"  # between waves; each measurand brings its own
_ROUNDING = 1e-12  # a smaller change is none


def normal(changes: Array, degrees_of_freedom: float) -> Uncertainty:
    """From independent errors of one standard deviation each."""
    return Uncertainty(hypot(*changes), degrees_of_freedom)


def curved(changes: Array, degrees_of_freedom: float) -> Uncertainty:
    """From errors of minus and plus one standard deviation."""
    return shift_uncertainty(changes[0], 0.0, changes[1])


def up_to(changes: Array, degrees_of_freedom: float) -> Uncertainty:
    """From an effect that may be absent, or as large as this."""
    return one_sided(changes[0])


class Effect(NamedTuple):
    """The changes on the `trials`, mixed by the rows of `weights`, are what the `shape` takes."""

    shape: Callable[[Array, float], Uncertainty]  # one of the above, or `around_circle`
    trials: Sequence[Trial]
    weights: ArrayLike | None = None
    degrees_of_freedom: float = inf
    channel: str | None = None  # the one load that it bears on
    fits_only: bool = False  # it biases least squares, but no peak or amplitude


class Sharing(Enum):
    """Which runs of a campaign have the same error, so that it does not average out."""

    NONE = "none"
    SAME_WAVE = "same wave"
    ALL = "all"


class Source(NamedTuple):
    name: str  # in a budget
    effects: Callable[[Alternatives], Iterable[Effect]]
    cause: str  # why an interval is wide, if this is its largest part
    cure: str  # what would remove it
    allowance: str = ""  # for a paper's methods, where no declared uncertainty lies behind it
    is_assumed: bool = False  # its size is a default, so it alone leaves no coefficient unresolved
    sharing: Sharing = Sharing.ALL


@dataclass(frozen=True, eq=False)
class Estimate:
    """Coefficients that are found together from one load. Its mappings are by term."""

    channel: str
    values: Mapping[str, float]
    budgets: Mapping[str, Budget]  # their own, with the scatter; one that has none gets no interval
    under: Callable[[Trial], ArrayLike]  # all the `values`, on a trial
    alternatives: Alternatives
    untrusted: Collection[str] = ()
    has_phase: bool = False  # they depend on the load's timing
    _changes: WeakKeyDictionary = field(default_factory=WeakKeyDictionary, init=False)

    def changes(self, trial: Trial) -> Array:
        """Of each of the `values`."""
        if trial not in self._changes:
            changes = np.zeros(len(self.values))
            if self.has_phase or not (trial.delay or trial.inertia_delay):
                changes = np.subtract(self.under(trial), list(self.values.values()))
            self._changes[trial] = np.where(np.abs(changes) > _ROUNDING, changes, 0.0)
        return self._changes[trial]


class Measurand(NamedTuple):
    column: str
    estimate: Callable[[Alternatives], Estimate | None]  # None where it does not apply
    term: str
    group: str = ""  # by which a flag can spoil it
    needs_resolution: bool = True  # it is not trusted if its interval is wide


def propagate(
    measurands: Sequence[Measurand], sources: Sequence[Source], alternatives: Alternatives
) -> dict[Measurand, Coefficient]:
    """Those of the `measurands` that the run has, each with the budget of all the `sources`."""
    finders = dict.fromkeys(measurand.estimate for measurand in measurands)
    estimates = {find: estimate for find in finders if (estimate := find(alternatives))}
    budgets = {e: {term: dict(own) for term, own in e.budgets.items()} for e in estimates.values()}
    uncertain = [estimate for estimate in budgets if estimate.budgets]
    for flows in dict.fromkeys(estimate.alternatives for estimate in uncertain):
        for source in sources:
            for effect in source.effects(flows):
                for estimate in uncertain:
                    if estimate.alternatives is flows and _bears_on(effect, estimate):
                        _add(budgets[estimate], source.name, effect, estimate)
    return {
        measurand: Coefficient(
            estimate.values[measurand.term],
            budgets[estimate].get(measurand.term, {}),
            measurand.term not in estimate.untrusted,
        )
        for measurand in measurands
        if (estimate := estimates.get(measurand.estimate)) and measurand.term in estimate.values
    }


def _bears_on(effect: Effect, estimate: Estimate) -> bool:
    return effect.channel in (None, estimate.channel) and (
        estimate.has_phase or not effect.fits_only
    )


def _add(
    budgets: dict[str, dict[str, Uncertainty]], name: str, effect: Effect, estimate: Estimate
) -> None:
    changes = np.reshape(
        [estimate.changes(trial) for trial in effect.trials], (-1, len(estimate.values))
    )
    if effect.weights is not None:
        changes = np.atleast_2d(effect.weights) @ changes
    for term, column in zip(estimate.values, changes.T, strict=True):
        if term in budgets:
            part = effect.shape(column, effect.degrees_of_freedom)
            if earlier := budgets[term].get(name):
                part = earlier._replace(
                    sd=hypot(earlier.sd, part.sd), offset=earlier.offset + part.offset
                )
            budgets[term][name] = part
