"""[body]"""

import math
from itertools import combinations
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from flumeforce.campaign.settings.base import (
    Length,
    LengthSpread,
    Section,
    SettingError,
    Size,
    in_unit,
)

_EVERY_SHAPE = {"shape", "diameter", "diameter_sd"}
# shape: (keys it needs, keys it may have)
_SHAPE_KEYS: dict[str, tuple[set[str], set[str]]] = {
    "cylinder": (set(), {"top", "bottom", "surface"}),
    "sphere": ({"centre"}, set()),
    "array": (set(), {"surface", "count", "spacing", "angle", "centres", "pile"}),
    "hemisphere": (set(), set()),
    "pipe": ({"centre"}, {"length"}),
    "custom": ({"area", "volume", "centre"}, {"drag_speed"}),
}
_TOUCHING = 1e-9  # m; a body may rest on the bed, whatever the rounding


class BodySettings(Section):
    shape: Literal["cylinder", "sphere", "hemisphere", "pipe", "array", "custom"]
    diameter: Size
    diameter_sd: LengthSpread = 0.0
    top: Length | None = None
    bottom: Length | None = None
    surface: Literal["moving", "still"] = "moving"
    centre: Length | None = None
    length: Size = 1.0
    area: Annotated[float, in_unit("m^2"), Field(gt=0)] | None = None
    volume: Annotated[float, in_unit("m^3"), Field(gt=0)] | None = None
    count: Annotated[int, Field(ge=2, le=200)] | None = None
    spacing: Size | None = None
    angle: Annotated[float, in_unit("rad"), Field(ge=-math.tau, le=math.tau)] = 0.0
    centres: tuple[tuple[Length, Length], ...] | None = None
    pile: Annotated[int, Field(ge=1)] = 1
    drag_speed: Literal["full", "horizontal"] = "full"

    @model_validator(mode="after")
    def _keys_suit_shape(self) -> Self:
        needed, optional = _SHAPE_KEYS[self.shape]
        for key in sorted(needed - self.model_fields_set):
            raise SettingError(key, f"is missing, and a {self.shape} needs it. Add it.")
        for key in sorted(self.model_fields_set - needed - optional - _EVERY_SHAPE):
            raise SettingError(key, f"does not apply to a {self.shape}. Remove it.")
        if self.shape == "array":
            self._check_array()
        return self

    def _check_array(self) -> None:
        row = self.model_fields_set & {"count", "spacing", "angle"}
        if row if self.centres else not (self.count and self.spacing):
            raise SettingError(
                "centres", "or a row (count, spacing, angle) must be given, not both."
            )
        if self.pile > len(self.pile_centres):
            raise SettingError("pile", f"is past the last of the {len(self.pile_centres)} piles.")
        if any(math.dist(a, b) <= self.diameter for a, b in combinations(self.pile_centres, 2)):
            key = "centres" if self.centres else "spacing"
            raise SettingError(key, "makes piles overlap. Distances are from centre to centre.")

    @property
    def pile_centres(self) -> list[tuple[float, float]]:
        """(x, y) of each pile of an array; a row runs from the first at `angle` to the waves."""
        along = [i * (self.spacing or 0.0) for i in range(self.count or 0)]
        return list(
            self.centres or ((s * math.cos(self.angle), s * math.sin(self.angle)) for s in along)
        )

    @property
    def is_pile(self) -> bool:
        return self.shape in ("cylinder", "array")

    def check_fits(self, depth: float) -> None:
        """Raise unless the body lies in water of `depth`."""
        axis = f"z points up from still water, so the bed is at {-depth:g} m."
        if self.bottom is not None and not -depth - _TOUCHING <= self.bottom < 0:
            raise SettingError("body.bottom", f"is not in the water. {axis}")
        if self.top is not None and self.top <= (self.bottom or -depth):
            raise SettingError("body.top", f"is not above the cylinder's bottom. {axis}")
        if self.shape == "hemisphere" and self.diameter / 2 >= depth:
            raise SettingError("body.diameter", "puts the apex out of the water. Check its unit.")
        radius = 0.0 if self.shape == "custom" else self.diameter / 2
        if (
            self.centre is not None
            and abs(self.centre + depth / 2) > depth / 2 - radius + _TOUCHING
        ):
            raise SettingError(
                "body.centre", f"puts the body through the surface or the bed. {axis}"
            )
