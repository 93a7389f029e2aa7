"""[flume]"""

from typing import Annotated

from pydantic import Field

from flumeforce.campaign.settings.base import Fraction, Section, Size


class Flume(Section):
    return_current: Annotated[bool, Field(strict=True)] | None = None
    reflection: Fraction | None = None
    beach: Size | None = None
