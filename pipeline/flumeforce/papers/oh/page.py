"""The figures, tables and claims of this paper's page."""

import csv
from pathlib import Path

import numpy as np

from flumeforce.diffraction.piles import array_force_coefficients
from flumeforce.kinematics.dispersion import wave_number
from flumeforce.papers.paper import UNTESTABLE, Paper

TITLE = "Oh et al. (1987): Wave forces acting on the multiple piles of oceanic circular cylinder"
_ANGLES = (0.0, 22.5, 45.0, 67.5, 90.0)
_SPACINGS = (1.1, 1.5, 2.0, 3.0)
_MISPRINTS = ((1.5, 7), (1.8, 2))  # cells of Table 1, by S/D and N
_RECOVERED = 0.02  # of the simulated C_x


def row_cx(
    count: int, spacing: float, degrees: float, ka: float, order: int | None = None
) -> np.ndarray:
    """|C_x| of each pile in a row; `spacing` is S/D."""
    along = (
        2
        * spacing
        * np.arange(count)[:, None]
        * [np.cos(np.radians(degrees)), np.sin(np.radians(degrees))]
    )
    return np.abs(array_force_coefficients(along, 1.0, ka, order=order)[0])


def draw(paper: Paper) -> None:
    ka, angles = np.linspace(0.02, 1.0, 40), np.linspace(0, 90, 19)
    for number, degrees in ((3, 0.0), (4, 45.0), (5, 90.0)):
        curves = {
            s: np.array([row_cx(3, s, degrees, value, 10) for value in ka]) for s in _SPACINGS
        }
        _draw_three_piles(paper, number, f"Three piles at θ = {degrees:g}°.", ka, "$ka$", curves)
    curves = {
        s: np.array([row_cx(3, s, degrees, 0.06301) for degrees in angles]) for s in _SPACINGS
    }
    _draw_three_piles(
        paper, 6, "Three piles at ka = 0.06301.", angles, r"$\theta$ (degrees)", curves
    )

    for number, count, group, caption in (
        (9, "2", "pile", "Two piles at T = 1.2 s"),
        (10, "3", "wave", "The middle of three piles"),
    ):
        with paper.figure(number, f"{caption}, with theory.", shape=(5, 1)) as panels:
            for panel, degrees in zip(panels, _ANGLES, strict=True):
                panel.points(_at(paper.rows(piles=count), degrees), "S_D", "Cx", group)
                panel.axes.set_title(f"θ = {degrees:g}°")
    with paper.figure(
        11, "The middle of three piles against KC, with theory.", shape=(5, 2)
    ) as panels:
        for panel, (degrees, spacing) in zip(
            panels, ((a, s) for a in _ANGLES for s in (1.2, 2.0)), strict=True
        ):
            panel.points(
                [
                    row
                    for row in _at(paper.rows(piles="3"), degrees)
                    if abs(row["S_D"] - spacing) < 0.01
                ],
                "KC",
                "Cx",
            )
            panel.axes.set(title=f"θ = {degrees:g}°, S/D = {spacing}", ylim=(0, 4))

    paper.table(1, table := table_1())
    wrong = [row for row in table if abs(row["Cx"] - row["Cx_printed"]) > 1e-5]
    verdict = "agrees" if all((row["S_D"], row["N"]) in _MISPRINTS for row in wrong) else "differs"
    paper.claim(
        "Table 1", f"{len(table)} values", f"{len(table) - len(wrong)} within 1e-5", verdict
    )
    for row in wrong:
        paper.claim(
            f"Table 1, S/D = {row['S_D']}, N = {row['N']}",
            f"{row['Cx_printed']:.5f}",
            f"{row['Cx']:.5f}",
            "misprint" if (row["S_D"], row["N"]) in _MISPRINTS else "differs",
        )
    paper.check(
        "ka of Fig. 6, for a radius of 10 mm",
        0.06301,
        0.01 * float(wave_number(0.8, 0.6, gravity=9.8)),
        0.002,
    )
    for degrees, trend in ((0, "falls"), (90, "rises")):
        close, far = (row_cx(3, spacing, degrees, 0.063)[1] for spacing in (1.1, 3.0))
        verdict = (
            "agrees with the conclusions; section 6 reverses it once"
            if (close > far) == (trend == "rises")
            else "differs"
        )
        paper.claim(
            f"C_x as the piles close in, θ = {degrees}°",
            trend,
            f"{far:.2f} to {close:.2f}",
            verdict,
        )
    ratios = [row["Cx_ratio"] for row in paper.rows()]
    is_close = max(abs(ratio - 1) for ratio in ratios) <= _RECOVERED
    verdict = (
        f"{'recovered' if is_close else 'not recovered'}; no evidence about the paper"
        if paper.origin == "simulated"
        else "measured; compare"
    )
    paper.claim(
        "C_x over theory", "good agreement", f"{min(ratios):.3f} to {max(ratios):.3f}", verdict
    )
    paper.claim(
        "The trend of C_x with KC", "depends on θ", "the simulated loads hold no drag", UNTESTABLE
    )


def table_1() -> list[dict]:
    printed = csv.DictReader(Path(__file__).with_name("table1.csv").read_text().splitlines())
    return [
        {
            "S_D": float(row["S_D"]),
            "N": order,
            "Cx": float(row_cx(3, float(row["S_D"]), 90, 0.243, order)[1]),
            "Cx_printed": float(row[f"N{order}"]),
        }
        for row in printed
        for order in (2, 3, 5, 7)
    ]


def _at(rows: list[dict], degrees: float) -> list[dict]:
    return [row for row in rows if abs(np.degrees(row["row_angle"]) - degrees) < 1]


def _draw_three_piles(
    paper: Paper,
    number: int,
    caption: str,
    x: np.ndarray,
    label: str,
    curves: dict[float, np.ndarray],
) -> None:
    with paper.figure(
        number, caption, kind="theory", shape=(1, 3), labels=(label, "$C_x$")
    ) as panels:
        for pile, panel in enumerate(panels):
            for spacing, curve in curves.items():
                panel.line(x, curve[:, pile], f"S/D = {spacing}")
            panel.axes.set_title(f"No. {pile + 1}")
