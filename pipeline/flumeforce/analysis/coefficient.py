"""A coefficient, with how far it can be trusted."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import hypot, nan
from typing import NamedTuple, Self

from flumeforce.fitting.uncertainty import Uncertainty, half_width

Budget = Mapping[str, Uncertainty]
"""Standard uncertainties by source. "scatter" is the part that averages out over runs."""


@dataclass(frozen=True, repr=False)
class Coefficient:
    """A dimensionless `value`, with its 95 % interval from `low` to `high`.

    `budget` holds the standard uncertainty from each source. Without one, as for a coefficient
    that was held fixed, `low` and `high` are NaN. A coefficient that is not `trusted` enters no mean.
    """

    value: float
    budget: Budget = field(default_factory=dict)
    trusted: bool = True

    @cached_property
    def half_width(self) -> float:
        return half_width(self.budget.values()) if self.budget else nan

    @property
    def low(self) -> float:
        return self.value + self._offset - self.half_width

    @property
    def high(self) -> float:
        return self.value + self._offset + self.half_width

    @property
    def _offset(self) -> float:
        offset = sum(part.offset for part in self.budget.values())
        return max(min(offset, self.half_width), -self.half_width)  # the value stays inside

    def without(self, sources: Collection[str]) -> Self:
        return replace(self, budget={k: v for k, v in self.budget.items() if k not in sources})

    @property
    def scatter_sd(self) -> float:
        return self.budget["scatter"].sd if self.budget else 0.0

    @property
    def systematic_sd(self) -> float:
        return hypot(*(part.sd for source, part in self.budget.items() if source != "scatter"))

    def trusted_if(self, condition: bool) -> Self:
        return self if condition else replace(self, trusted=False)

    def __float__(self) -> float:
        return float(self.value)

    def __format__(self, specification: str) -> str:
        return format(self.value, specification) if specification else repr(self)

    def __repr__(self) -> str:
        interval = f" ± {self.half_width:#.2g}" if self.budget else ""
        if is_asymmetric(self.value, self.low, self.high):
            interval = f" ({self.low:#.3g} to {self.high:#.3g})"
        return f"{self.value:#.4g}{interval}{'' if self.trusted else ' (not trusted)'}"


def is_asymmetric(value: float, low: float, high: float) -> bool:
    """Whether "value ± half" would misstate the interval."""
    return abs(high + low - 2 * value) > 0.05 * (high - low)


class CoefficientPair(NamedTuple):
    """The drag and inertia coefficients by one method."""

    CD: Coefficient
    CM: Coefficient
