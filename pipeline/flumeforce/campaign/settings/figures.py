"""[[figures]]"""

from typing import Literal

from flumeforce.campaign.settings.base import Section


class FigureSettings(Section):
    x: str
    y: str
    group: str | None = None
    xscale: Literal["linear", "log"] = "linear"
    yscale: Literal["linear", "log"] = "linear"
    fit: Literal["power"] | None = None
    name: str | None = None
    title: str | None = None
