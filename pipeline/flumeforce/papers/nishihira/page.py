"""The figures, tables and claims of this paper's page."""

import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from flumeforce.campaign.loading import Campaign
from flumeforce.fitting.trends import fit_power_law
from flumeforce.papers.paper import UNTESTABLE, Paper
from flumeforce.papers.traces import draw_trace
from flumeforce.runner.process import process

TITLE = "Nishihira et al.: Hydrodynamic forces acting on a submerged hemispheric structure"
_TIMING = 0.003  # s


def draw(paper: Paper) -> None:
    waves, currents = paper.rows(kind="regular"), paper.rows(kind="current")
    on_radius = [row | {"Re on the radius": row["Re"] / 2} for row in currents]
    paper.scatter(
        4, "Drag in a current.", on_radius, "Re on the radius", "CD", "diameter", level=0.35
    )
    paper.scatter(
        5, "Lift in a current.", on_radius, "Re on the radius", "CL", "diameter", level=0.81
    )
    with paper.figure(
        6, "Records for h = 60 cm, D = 20 cm, H = 6 cm, T = 2 s.", shape=(4, 1)
    ) as panels:
        for panel, measures in zip(
            panels, ("elevation", "force_x", "force_y", "force_z"), strict=True
        ):
            draw_trace(panel, paper.result("D20_h60_T2.0_H06"), measures)
    with paper.figure(7, "The three waveforms of the transverse force.", shape=(3, 1)) as panels:
        for panel, shape in zip(panels, ("S", "T", "Tw"), strict=True):
            for result in paper.results(waveform_y=shape)[:1]:
                draw_trace(panel, result, "force_y", cutoff=5.0)
                panel.axes.set_title(f"{shape}: {result.run.name}")
    for number, caption, x, y, logarithmic in (
        (8, "Peak in-line force.", "KC", "force_x_peak_star", True),
        (9, "Peak vertical force.", "KC", "force_z_peak_star", True),
        (10, "Peak vertical force over buoyancy.", "u_sqrt_gD", "force_z_over_buoyancy", True),
        (11, "Vertical over in-line force.", "KC", "force_z_over_x", False),
        (12, "Transverse over in-line force.", "KC", "force_y_over_x", False),
        (13, "Inertia coefficient, with potential theory.", "KC", "CM", False),
        (14, "Drag coefficient against KC.", "KC", "CD", False),
        (15, "Drag coefficient against Re.", "Re", "CD", False),
        (16, "Lift coefficient, (8).", "KC", "CL", True),
    ):
        paper.scatter(number, caption, waves, x, y, "h_D", logarithmic=logarithmic)
    _tables(paper, waves)
    _claims(paper, waves)


def table_1(paper: Paper) -> list[dict]:
    return [
        {
            "run": row["run"],
            "h": row["depth"],
            "U": row["u_max"],
            "Fr": row["Fr"],
            "Fr_printed": float(row["printed Fr"]),
        }
        | {"Re_1e4": row["Re"] / 2e4, "Re_printed": float(row["printed Re"])}
        for row in paper.rows(kind="current")
    ]


def _tables(paper: Paper, waves: list[dict]) -> None:
    paper.table(1, table := table_1(paper))
    worst = max(abs(row["Re_1e4"] / row["Re_printed"] - 1) for row in table)
    paper.claim(
        "Table 1: unit of Re", "10³", f"10⁴, within {worst:.1%} for ν = 0.9e-6 m²/s", "misprint"
    )
    worst = max(abs(row["Fr"] - row["Fr_printed"]) for row in table)
    paper.claim(
        "Table 1: Froude numbers",
        "13 values",
        f"largest difference {worst:.3f}",
        "agrees" if worst < 0.007 else "differs",
    )
    printed = {"h_gT2": (0.005, 0.057), "KC": (0.19, 7.35), "Re": (3.34e3, 6.31e3)}
    ranges = {
        name: (min(row[name] for row in waves), max(row[name] for row in waves)) for name in printed
    }
    paper.table(
        2,
        [
            dict(
                zip(
                    ("quantity", "low", "high", "low_printed", "high_printed"),
                    (name, *ranges[name], *printed[name]),
                    strict=True,
                )
            )
            for name in printed
        ],
    )
    paper.check(
        "Table 2: largest KC",
        7.35,
        ranges["KC"][1],
        0.05,
        "differs: his measured heights are not printed",
    )
    paper.check(
        "Table 2: largest Re", 6.31e3, ranges["Re"][1], 0.2, "misprint, probably for 6.31e4"
    )


def _claims(paper: Paper, waves: list[dict]) -> None:
    valid = [r for r in paper.results(kind="regular") if r.row["ursell"] < 10]
    paper.recovered("C_Df in a current", paper.results(kind="current"), "CD", 0.35)
    paper.recovered("C_Lf in a current", paper.results(kind="current"), "CL", 0.81)
    paper.recovered("C_M in waves, for Ursell numbers under 10", valid, "CM", "a little over 1.5")
    paper.recovered("C_D in waves, likewise", valid, "CD", "widely scattered")
    for subject, x, y, printed in (
        ("Slope of the in-line peak against KC", "KC", "force_x_peak_star", -1.0),
        ("Slope of the vertical peak, and of C_L, against KC", "KC", "force_z_peak_star", -0.5),
        ("Slope of F_z over buoyancy against u/√(gD)", "u_sqrt_gD", "force_z_over_buoyancy", 1.0),
    ):
        if law := fit_power_law(*(np.array([row[key] for row in waves]) for key in (x, y))):
            close = abs(law.exponent - printed) < 0.15 + law.exponent_half_width
            paper.claim(
                subject,
                printed,
                f"{law.exponent:.2f} ± {law.exponent_half_width:.2f}",
                ("agrees" if close else "differs") + f" ({paper.origin} loads)",
            )
    ratios = [row["force_z_amplitude_theory"] / row["force_x_amplitude_theory"] for row in waves]
    paper.claim(
        "F_z over F_x, put down to lift",
        "2 to 10",
        f"{min(ratios):.1f} to {max(ratios):.1f} by potential theory, with no lift",
        "differs in cause: wave pressure on a sealed dome is enough",
    )
    paper.claim("F_y over F_x, and its waveforms", "0.1 to 0.3; S, T, Tw", "assumed", UNTESTABLE)
    swings = np.abs([1e3 * _TIMING * row["CD_per_ms"] for row in waves])
    paper.claim(
        "Change of C_D from 3 ms of timing",
        "not printed",
        f"median {np.median(swings):.2f}, up to {swings.max():.1f}",
        "new here",
    )
    _long_waves(paper)


def _long_waves(paper: Paper) -> None:
    """The runs past Stokes theory, reduced again with stream-function kinematics."""
    long = [result for result in paper.results(kind="regular") if result.row["ursell"] > 25]
    if not long:
        return
    runs = []
    for result in long:
        settings = result.run.settings
        analysis = settings.analysis.model_copy(update={"theory": "stream"})
        runs.append(
            replace(result.run, settings=settings.model_copy(update={"analysis": analysis}))
        )
    with tempfile.TemporaryDirectory() as scratch:
        again = process(
            Campaign(runs[0].folder, tuple(runs)), Path(scratch), until="summarize"
        ).results.rows
    for name in ("CM", "CD"):
        moves = [
            row[name] - old.row[name] for row, old in zip(again, long, strict=True) if name in row
        ]
        paper.claim(
            f"Stream-function minus third-order Stokes {name}, {len(long)} runs with Ursell numbers over 25",
            "not printed",
            f"{min(moves):+.2f} to {max(moves):+.2f}",
            "new here",
        )
