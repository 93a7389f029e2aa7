"""[[figures]]"""

from typing import Annotated, Literal

from pydantic import Field

from flumeforce.settings.base import Section

Width = Literal["one-column", "two-column"]


class OverlaySettings(Section):
    file: Annotated[str, Field(min_length=1)]  # relative to the campaign's folder
    credit: Annotated[str, Field(min_length=1)]
    style: Literal["points", "line"] = "points"

    @property
    def path(self) -> str:
        return self.file.replace("\\", "/")


class FigureSettings(Section):
    x: str
    y: str
    group: str | None = None
    xscale: Literal["linear", "log"] = "linear"
    yscale: Literal["linear", "log"] = "linear"
    fit: Literal["power"] | None = None
    name: str | None = None
    title: str | None = None
    width: Width = "two-column"
    svg: bool = False
    overlays: tuple[OverlaySettings, ...] = ()
