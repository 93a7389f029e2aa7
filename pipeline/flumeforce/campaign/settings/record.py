"""[record]: what a file does not say about itself."""

from flumeforce.campaign.settings.base import Frequency, Section


class RecordSettings(Section):
    sample_rate: Frequency | None = None
