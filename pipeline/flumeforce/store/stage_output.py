"""What one stage makes of one run, as it is stored: everything under a string key."""

from dataclasses import dataclass, field
from math import isnan
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from flumeforce.analysis.flags import Flag
from flumeforce.signals.series import Signal


class Table(dict[str, np.ndarray]):
    """Columns of equal length, each given as (values, unit). One whose values are None is left out."""

    def __init__(self, **columns: tuple[ArrayLike | None, str]) -> None:
        given = {name: column for name, column in columns.items() if column[0] is not None}
        super().__init__({name: np.asarray(values) for name, (values, _) in given.items()})
        self.units = {name: unit for name, (_, unit) in given.items()}


@dataclass
class StageOutput:
    """`values` go into the stage's table, and into results.csv if they are result columns."""

    values: dict[str, Any] = field(default_factory=dict)
    signals: dict[str, Signal] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)
    flags: list[Flag] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # what was assumed; shown as the run's message
    result: Any = None  # the stage's typed result, from which a run is resumed

    def put(self, **values: Any) -> None:
        """As plain Python values. None and NaN, which mean "does not apply", are left out."""
        for key, value in values.items():
            value = value.item() if hasattr(value, "item") else value
            if value is not None and not (isinstance(value, float) and isnan(value)):
                self.values[key] = value
