"""What one stage makes of one run, as it is stored: everything under a string key."""

from collections.abc import Mapping, MutableMapping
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

    def rows(self) -> list[dict[str, Any]]:
        cells = zip(*(column.tolist() for column in self.values()), strict=True)
        return [dict(zip(self, row, strict=True)) for row in cells]


@dataclass
class StageOutput:
    """`values` go into the stage's table, and into results.csv if they are result columns."""

    values: dict[str, Any] = field(default_factory=dict)
    signals: MutableMapping[str, Signal] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)
    flags: list[Flag] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # what was assumed; shown as the run's message

    def put(self, **values: Any) -> None:
        """As plain Python values. None and NaN, which mean "does not apply", are left out."""
        for key, value in values.items():
            value = value.item() if hasattr(value, "item") else value
            if value is not None and not (isinstance(value, float) and isnan(value)):
                self.values[key] = value

    def put_fields(self, source: object | None, keys: Mapping[str, str]) -> None:
        """The attributes of `source`, each under its key."""
        if source is not None:
            self.put(**{key: getattr(source, attribute) for attribute, key in keys.items()})

    def fields(self, keys: Mapping[str, str]) -> dict[str, Any]:
        """What `put_fields` stored, by attribute."""
        return {name: self.values[key] for name, key in keys.items() if key in self.values}
