"""[flume]"""

from flumeforce.settings.base import Fraction, Section, Size


class Flume(Section):
    stage = "waves"

    return_current: bool | None = None
    reflection: Fraction | None = None
    beach: Size | None = None
