"""[record]: what a file does not say about itself."""

from typing import Literal

from flumeforce.settings.base import SampleRate, Section
from flumeforce.settings.channel import Column


class RecordSettings(Section):
    sample_rate: SampleRate | None = None
    encoding: str | None = None
    delimiter: Literal[",", ";", "\t", " ", "|"] | None = None
    decimal: Literal[".", ","] | None = None
    time_column: Column | None = None
    time_unit: Literal["s", "ms", "us", "ns", "min", "h", "d"] | None = None
    sheet: str | None = None
