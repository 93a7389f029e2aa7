"""What one stage makes of one run."""

from collections.abc import Mapping, MutableMapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from flumeforce.signals.series import Signal
from flumeforce.stages.flags import Flag


class Table(dict[str, np.ndarray]):
    """Columns of equal length, each given as (values, unit)."""

    def __init__(self, **columns: tuple[ArrayLike, str]) -> None:
        super().__init__({name: np.asarray(values) for name, (values, _) in columns.items()})
        self.units = {name: unit for name, (_, unit) in columns.items()}

    def rows(self) -> list[dict[str, Any]]:
        cells = zip(*(column.tolist() for column in self.values()), strict=True)
        return [dict(zip(self, row, strict=True)) for row in cells]


@dataclass
class Product:
    """`values` go into the stage's table, and into results.csv if they are result columns."""

    values: dict[str, Any] = field(default_factory=dict)
    signals: MutableMapping[str, Signal] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)
    flags: list[Flag] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # what was assumed; shown as the run's message


Products = Mapping[str, Product]
"""The earlier stages' products for one run, by stage name."""
