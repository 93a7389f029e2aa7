"""Short words as outlines, which are kept from figure to figure and drawn all at once."""

from functools import lru_cache

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.textpath import TextPath

from flumeforce.figures.style import literal

_MIDDLE = 0.36  # of a digit above its baseline, over the size of the type


class Lettering:
    def __init__(self) -> None:
        self._outlines: list[Path] = []

    def add(
        self,
        x: float,
        y: float,
        text: str,
        *,
        along: float = 0.0,
        size: float = 9.0,
        upright: bool = False,
    ) -> None:
        """(x, y), in inches, is at half its height and at the share `along` of its length."""
        if not text.strip():
            return
        outline, length = _outline(text)
        points = (outline.vertices - np.array([along * length, _MIDDLE])) * size / 72
        turned = points[:, ::-1] * [-1, 1] if upright else points
        self._outlines.append(Path(turned + [x, y], outline.codes))

    def draw(self, figure: Figure, colour: str = "black") -> None:
        whole, inches = Path.make_compound_path(*self._outlines), figure.dpi_scale_trans
        figure.add_artist(PathPatch(whole, color=colour, lw=0, snap=False, transform=inches))


@lru_cache(maxsize=1024)
def _outline(text: str) -> tuple[Path, float]:
    """For type of size 1, with its length."""
    outline = TextPath((0, 0), literal(text), size=1)
    return outline, float(np.asarray(outline.vertices)[:, 0].max(initial=0))
