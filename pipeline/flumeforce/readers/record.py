"""What every reader returns."""

from dataclasses import dataclass
from datetime import datetime

from flumeforce.arrays import Array, IndexArray


@dataclass(frozen=True)
class RecordChannel:
    name: str | None
    unit: str | None
    values: Array  # as in the file; NaN where a sample is missing
    position: int  # of its column in the file's table, from 1
    sample_rate: float | None
    start: float = 0.0  # s, on the file's time column; 0 where that holds clock stamps
    clock_start: datetime | None = None  # of the first sample, where the file says
    first_line: int | None = None  # of the first sample in a text file, from 1
    over_range: IndexArray | None = None  # the NaN samples that the logger marked as over range


@dataclass(frozen=True)
class Record:
    channels: tuple[RecordChannel, ...]

    @property
    def n_samples(self) -> int:
        return max(channel.values.size for channel in self.channels)

    @property
    def sample_rate(self) -> float | None:
        return self.channels[0].sample_rate
