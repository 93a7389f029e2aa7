"""[flume]"""

from flumeforce.campaign.settings.base import Fraction, Section, Size


class Flume(Section):
    return_current: bool | None = None
    reflection: Fraction | None = None
    beach: Size | None = None
