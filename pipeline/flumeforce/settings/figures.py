"""[[figures]]"""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from flumeforce.errors import SettingError
from flumeforce.settings.base import Section

Width = Literal["one-column", "two-column"]
Choice = bool | float | str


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
    xlim: tuple[float, float] | None = None
    ylim: tuple[float, float] | None = None
    xlabel: str | None = None
    ylabel: str | None = None
    select: dict[str, Choice | tuple[Choice, ...]] = {}  # by column, what a run must have
    fit: Literal["power", "mean"] | None = None
    steady_drag: Literal["cylinder", "sphere"] | None = None
    name: str | None = None
    title: str | None = None
    width: Width = "two-column"
    svg: bool = False
    overlays: tuple[OverlaySettings, ...] = ()

    @model_validator(mode="after")
    def _can_be_drawn(self) -> Self:
        for key, ends, scale in (
            ("xlim", self.xlim, self.xscale),
            ("ylim", self.ylim, self.yscale),
        ):
            if ends and ends[0] == ends[1]:
                raise SettingError(key, "has the same number at both ends. Give two.")
            if ends and scale == "log" and min(ends) <= 0:
                raise SettingError(key, "must be above 0 on a logarithmic scale.")
        if self.steady_drag and not (self.x == "Re" and self.y.startswith("CD")):
            raise SettingError(
                "steady_drag", 'is a curve of CD against Re. Set x = "Re", y = "CD".'
            )
        return self
