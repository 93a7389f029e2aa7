"""The figures, tables and claims of this paper's page."""

import numpy as np

from flumeforce.kinematics.dispersion import wave_number
from flumeforce.loads.sphere_flow import FLATTEST_MORISON_ORBIT, REGIMES, SURFACE_FACTORS
from flumeforce.papers.iwata.theory import draw_diffraction
from flumeforce.papers.paper import UNTESTABLE, Paper
from flumeforce.papers.traces import draw_trace, draw_vertical_fit
from flumeforce.water import STANDARD_GRAVITY

TITLE = "Iwata: Wave forces acting on a sphere"


def draw(paper: Paper) -> None:
    draw_diffraction(paper)
    _draw_mid_water(paper)
    _draw_near_boundaries(paper)
    paper.table(
        1,
        [
            {"pattern": pattern, "from_KC": start, "regime": name, "source": "published"}
            for pattern, regimes in REGIMES.items()
            for name, start in regimes.items()
        ],
    )
    paper.recovered("C_MX, as in his Fig. 14", paper.results(series="mid"), "CM", 1.2)
    paper.recovered("C_DX, as in his Fig. 14", paper.results(series="mid"), "CD", 0.7)
    steady = paper.results(series="bed", variation="none")
    paper.recovered("α near the bed", steady, "near_bed_alpha", "only in a figure")
    paper.recovered("β near the bed", steady, "near_bed_beta", "only in a figure")
    paper.recovered("C_F near the surface", paper.results(series="surface"), "CF", "(34)")
    paper.claim("Inertia term of (29)", "D²", "D³, as its dimensions require", "misprint")
    paper.claim("Limits of the flow patterns, (24)", "w_m", "w_m/u_m", "misprint")
    paper.claim(
        "Trends of the coefficients with KC; separation (25); Table 1",
        "curves and regimes",
        "applied to each run",
        UNTESTABLE,
    )


def _draw_mid_water(paper: Paper) -> None:
    rows = paper.rows(series="mid")
    with paper.figure(
        9, "Where Morison's equation holds for the vertical force.", labels=("$h/gT^2$", "$d/h$")
    ) as (panel,):
        panel.points(paper.rows(), "h_gT2", "d_h", "morison_vertical")
        h_gt2 = np.linspace(0.008, 0.056, 60)
        kh = wave_number(1 / np.sqrt(STANDARD_GRAVITY * h_gt2), 1.0)
        panel.line(
            h_gt2, 1 - np.arctanh(FLATTEST_MORISON_ORBIT) / kh, "$w_m/u_m$ = 1/3", color="black"
        )
        panel.axes.set_ylim(1, 0)
    vertical = [row for row in rows if row["morison_vertical"]]
    paper.scatter(
        10, "In-line inertia coefficient, with potential theory.", rows, "KC", "CM", "h_gT2"
    )
    paper.scatter(
        11,
        "Vertical inertia coefficient, with potential theory.",
        vertical,
        "KC_z",
        "CM_z",
        "h_gT2",
    )
    paper.scatter(12, "In-line drag coefficient.", rows, "KC", "CD", "h_gT2")
    paper.scatter(13, "Vertical drag coefficient.", vertical, "KC_z", "CD_z", "h_gT2")
    with paper.figure(
        14, "Peak in-line force, with the two terms alone.", scales=("log", "log")
    ) as (panel,):
        panel.points(rows, "KC", "force_x_peak_speed", "h_gT2")
        kc = np.geomspace(1, 40, 20)
        panel.line(kc, np.pi**2 / 3 * 1.2 / kc, "inertia, $C_{MX}$ = 1.2", color="black")
        panel.line(
            kc, np.full(kc.size, np.pi / 8 * 0.7), "drag, $C_{DX}$ = 0.7", "--", color="black"
        )


def _draw_near_boundaries(paper: Paper) -> None:
    with paper.figure(15, "Waveforms of the vertical force near the bed.", shape=(4, 1)) as panels:
        for panel, shape in zip(panels, ("single", "T-1", "T-2", "irregular"), strict=True):
            for result in paper.results(series="bed", waveform_z=shape)[:1]:
                draw_trace(panel, result, "force_z")
                panel.axes.set_title(f"{shape}: {result.run.name}")
    bed = min(paper.results(series="bed", variation="none"), key=lambda r: r.row["w_u"])
    surface = max(paper.results(series="surface"), key=lambda r: r.row["KC"] / r.row["delta_F_D"])
    with paper.figure(16, f"The near-bed model (29) on run {bed.run.name}.") as (panel,):
        draw_vertical_fit(panel, bed)
    for number, column in ((17, "near_bed_alpha"), (18, "near_bed_beta")):
        with paper.figure(number, "Near-bed coefficient against clearance.") as (panel,):
            panel.points(paper.rows(series="bed", variation="none"), "delta_B_D", column, "h_gT2")
    with paper.figure(
        19, f"The vertical force near the surface, run {surface.run.name}.", shape=(2, 1)
    ) as panels:
        for panel, measures in zip(panels, ("elevation", "force_z"), strict=True):
            draw_trace(panel, surface, measures)
    with paper.figure(20, "Waveforms near the surface, with his limits for two peaks.") as (panel,):
        panel.points(paper.rows(series="surface"), "w_u", "delta_F_D", "waveform_z")
        panel.line([0.3, 0.7, 0.7], [0.5, 0.5, 0], "printed limits", ":", color="black")
    with paper.figure(21, f"The near-surface model (33) on run {surface.run.name}.") as (panel,):
        draw_vertical_fit(panel, surface)
    with paper.figure(
        22,
        "C_F against clearance. The lines are his (34), which the simulation was given.",
        scales=("log", "log"),
    ) as (panel,):
        panel.points(paper.rows(series="surface"), "delta_F_D", "CF", "h_gT2")
        cover = np.array([0.4, 1.5])
        for i, (h_gt2, factor) in enumerate(SURFACE_FACTORS.items()):
            panel.line(cover, factor * cover**2, f"(34), {h_gt2}", color=f"C{i}")
