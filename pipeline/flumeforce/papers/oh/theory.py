"""Diffraction by a row of piles: their Figures 3 to 6 and Table 1."""

import csv
from pathlib import Path

import numpy as np

from flumeforce.arrays import Array
from flumeforce.diffraction.piles import array_force_coefficients
from flumeforce.papers.paper import Paper

SLENDER_KA, TABLE_KA = 0.06301, 0.243  # of Fig. 6 and of Table 1
_SPACINGS = (1.1, 1.5, 2.0, 3.0)
_ORDER = 10  # four digits at S/D = 1.1


def row_coefficients(
    count: int, spacing: float, degrees: float, ka: float, order: int = _ORDER
) -> Array:
    """The sizes of C_x and C_y on each pile, shape (2, count). `spacing` is S/D."""
    angle = np.radians(degrees)
    centres = 2 * spacing * np.arange(count)[:, None] * [np.cos(angle), np.sin(angle)]
    return np.abs(array_force_coefficients(centres, 1.0, ka, order=order))


def table_1() -> list[dict]:
    printed = csv.DictReader(Path(__file__).with_name("table1.csv").read_text().splitlines())
    return [
        {"S_D": float(row["S_D"]), "N": order}
        | {"Cx": float(row_coefficients(3, float(row["S_D"]), 90, TABLE_KA, order)[0, 1])}
        | {"Cx_printed": float(row[f"N{order}"])}
        for row in printed
        for order in (2, 3, 5, 7)
    ]


def draw_theory(paper: Paper) -> None:
    ka, angles = np.linspace(0.02, 1.0, 45), np.linspace(0, 90, 19)
    for number, degrees in ((3, 0), (4, 45), (5, 90), (6, None)):
        against_ka = degrees is not None
        case = f"θ = {degrees}°" if against_ka else f"Ka = {SLENDER_KA}"
        with paper.figure(
            number,
            f"Three piles at {case}.",
            shape=(1, 3),
            share="xy",
            labels=("$Ka$" if against_ka else r"$\theta$ (degrees)", "$C_x$"),
        ) as panels:
            cases = (
                [(a, SLENDER_KA) for a in angles] if degrees is None else [(degrees, k) for k in ka]
            )
            for spacing, style in zip(_SPACINGS, ("-", "--", "-.", ":"), strict=True):
                curves = np.array([row_coefficients(3, spacing, *one)[0] for one in cases]).T
                for panel, curve in zip(panels, curves, strict=True):
                    panel.line(ka if against_ka else angles, curve, f"$S/D$ = {spacing:g}", style)
            for pile, panel in enumerate(panels, start=1):
                panel.title = f"No. {pile}, {case}"
                panel.axes.set_xticks([0, 0.5, 1] if against_ka else [0, 30, 60, 90])
                if degrees == 90:
                    panel.published_level("the peak, near 0.25", x=0.25)
                elif not against_ka:
                    panel.published_level("the trend with $S/D$ turns at 45°", x=45)
