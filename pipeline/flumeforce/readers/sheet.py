"""A table as read, before anything is known of what its columns mean."""

from dataclasses import dataclass, field

from flumeforce.arrays import Array, IndexArray


@dataclass
class Sheet:
    header: list[list[str]]
    numbers: dict[int, Array]  # by column, from 0
    lines: IndexArray | range | None = None
    stamps: dict[int, Array] = field(default_factory=dict)  # s after the first day's midnight
