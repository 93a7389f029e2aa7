"""A table as read, before anything is known of what its columns mean."""

from dataclasses import dataclass, field

import numpy as np

from flumeforce.arrays import Array, IndexArray
from flumeforce.readers.stamps import Stamps


@dataclass
class Sheet:
    header: list[list[str]]
    numbers: dict[int, Array]  # by column, from 0
    lines: IndexArray | range | None = None
    stamps: dict[int, Stamps] = field(default_factory=dict)
    words: dict[int, np.ndarray] = field(default_factory=dict)  # columns of a few labels
    empty: set[int] = field(default_factory=set)  # columns with nothing in them
    interruptions: dict[int, list[str]] = field(default_factory=dict)  # cells, by line
    comments: set[int] = field(default_factory=set)  # which of those lines are comments
    notes: list[str] = field(default_factory=list)  # each continues the file's name

    def rows(self, kept: IndexArray) -> "Sheet":
        return Sheet(
            self.header,
            {i: values[kept] for i, values in self.numbers.items()},
            None if self.lines is None else np.asarray(self.lines)[kept],
            {i: Stamps(stamps.seconds[kept], stamps.origin) for i, stamps in self.stamps.items()},
            interruptions=self.interruptions,
            comments=self.comments,
            notes=self.notes,
        )
