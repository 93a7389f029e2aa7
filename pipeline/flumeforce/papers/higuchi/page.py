"""The figures, tables and claims of this paper's page."""

import numpy as np

from flumeforce.kinematics.flow import cycle_phases
from flumeforce.kinematics.theories import solve_wave
from flumeforce.kinematics.wave import WaveProblem
from flumeforce.papers.paper import UNTESTABLE, Paper

TITLE = "Higuchi: Experimental study of forces exerted by waves on a circular cylinder"
_GF_CM = 9.80665e-5  # N·m


def draw(paper: Paper) -> None:
    rows = paper.rows()
    _draw_theory(paper)
    with paper.figure(
        5,
        "Drag and inertia moments against velocity.",
        scales=("log", "log"),
        labels=(r"$\pi H/T$ (cm/s)", "Moment (gf·cm)"),
    ) as (panel,):
        for i, series in enumerate(dict.fromkeys(row["series"] for row in rows)):
            members = paper.rows(series=series)
            speed = [100 * np.pi * row["wave_height"] / row["period"] for row in members]
            for column, marker in (("M_M", "o"), ("M_D", "^")):
                panel.line(
                    speed,
                    [row[column] / _GF_CM for row in members],
                    f"${column}$, cases {series}-x",
                    f"{marker}-",
                    color=f"C{i}",
                )
    paper.scatter(
        8, "Drag coefficient by phase points.", rows, "Re", "CD_phase_point", "series", level=1.05
    )
    paper.scatter(
        9,
        "Inertia coefficient by phase points.",
        rows,
        "Re",
        "CM_phase_point",
        "series",
        level=2.08,
    )
    _draw_overlaid_waves(paper)

    table = table_1(paper)
    paper.table(1, table)
    worst = max(
        abs(row[name] / row[f"{name}_printed"] - 1) for row in table for name in ("u", "Re")
    )
    paper.claim(
        "Table 1: u and Re from the printed H, T and L",
        "30 values",
        f"largest difference {worst:.1%}",
        "agrees" if worst < 0.01 else "differs",
    )
    paper.claim(
        "Table 1, cases 3-x",
        "u = πH/T",
        "Re follows from u at the cylinder's top, (24)",
        "differs: the u column is not the one used",
    )
    paper.check("cosh 2πδ at δ = 0.045", 1.04, float(np.cosh(2 * np.pi * 0.045)), 0.005)
    paper.recovered("Drag coefficient", paper.results(), "CD", 1.05)
    paper.recovered("Inertia coefficient", paper.results(), "CM", 2.08)
    case = paper.result("9-4").row
    paper.claim(
        "Case 9-4: lead of the moment's peak",
        "85.2°, against 90° by (11)",
        f"{np.degrees(case['lead_angle']):.1f}°",
        "differs from (11), which holds the surface still; his reading " + UNTESTABLE,
    )
    for name in ("CD", "CM"):
        gap = np.sqrt(np.mean([(row[f"{name}_phase_point"] - row[name]) ** 2 for row in rows]))
        paper.claim(
            f"{name}: phase points against least squares, same records",
            "not printed",
            f"r.m.s. difference {gap:.2g}",
            "new here",
        )


def table_1(paper: Paper) -> list[dict]:
    """u (cm/s) and Re afresh from the printed conditions, which runs.csv holds."""
    table = []
    for result in paper.runs:
        settings, labels = result.run.settings, result.run.labels
        assert settings.body
        period, height, length = (
            float(labels[f"printed {key}"]) for key in ("T [s]", "H [cm]", "L [cm]")
        )
        wave = solve_wave(
            WaveProblem(height / 100, period, settings.water.depth, wavelength=length / 100), "deep"
        ).wave
        u, at_top = wave.velocity(0.0, np.array([0.0, min(settings.body.top or 0.0, 0.0)]))[0]
        table.append(
            {
                "case": result.run.name,
                "T": period,
                "H": height,
                "L": length,
                "steepness": height / length,
            }
            | {"u": 100 * u, "u_printed": float(labels["printed u [cm/s]"])}
            | {
                "Re": at_top * settings.body.diameter / settings.water.nu,
                "Re_printed": float(labels["printed Re"]),
            }
        )
    return table


def _draw_theory(paper: Paper) -> None:
    z = np.linspace(0, 0.5, 51)
    with paper.figure(
        3,
        "Orbit size against depth, (1), with the flume's finite depth beside it.",
        kind="theory",
        scales=("log", "linear"),
        labels=("$2a/H$, $2b/H$", "Depth $z/L$"),
    ) as (panel,):
        panel.line(np.exp(-2 * np.pi * z), z, "deep water, (1)", color="black")
        wave = solve_wave(WaveProblem(0.014, 0.738, 0.503), "linear").wave
        for axis, quarter, name in ((0, 0, "2a/H"), (1, -1, "2b/H")):
            speed = wave.velocity(quarter * wave.period / 4, -z * wave.wavelength)[axis]
            panel.line(
                speed * wave.period / (np.pi * wave.height), z, f"${name}$, h = 50.3 cm", "--"
            )
        panel.axes.invert_yaxis()
    ratio = np.linspace(0, 3, 121)
    with paper.figure(
        6,
        "Advance of the largest moment on the crest, (11).",
        kind="theory",
        labels=("$M_M/M_D$", r"$\beta$ (degrees)"),
    ) as (panel,):
        panel.line(ratio, -np.degrees(np.arcsin(np.minimum(ratio / 2, 1))))
    theta = np.radians(np.arange(0, 361, 2))
    with paper.figure(
        7,
        "Moment and wave profile, (6).",
        kind="theory",
        labels=(r"$\theta$ (degrees)", r"$M/M_D$, $2\zeta/H$"),
    ) as (panel,):
        panel.line(np.degrees(theta), np.sin(theta), "wave", ":", color="black")
        for share in (1, 2):
            panel.line(
                np.degrees(theta),
                np.sin(theta) * abs(np.sin(theta)) + share * np.cos(theta),
                f"$M_M/M_D$ = {share}",
            )


def _draw_overlaid_waves(paper: Paper) -> None:
    result = paper.result("9-4")
    run, cycle = result.experiment, result.methods.cycle
    carrier = run.history.carrier
    assert carrier
    assert cycle
    assert run.flow.cycle
    assert run.setup.inline_load
    theta = (np.degrees(cycle_phases()) + 90) % 360  # his wave is sin θ
    order = np.argsort(theta)
    with paper.figure(
        10, "Case 9-4: every wave overlaid, and theory with his mean coefficients.", shape=(2, 1)
    ) as panels:
        for panel, name, theory, scale, label in zip(
            panels,
            (run.waves.gauge, run.setup.inline_load),
            (
                run.flow.cycle.elevation,
                1.05 * cycle.drag + 2.08 * cycle.inertia,
            ),
            (0.01, _GF_CM),
            (r"$\zeta$ (cm)", "Moment (gf·cm)"),
            strict=True,
        ):
            signal = run.windowed(name)
            panel.line(
                (np.degrees(carrier.phase(signal.times)) + 90) % 360,
                signal.values / scale,
                "record",
                ".",
                markersize=1.5,
            )
            panel.line(theta[order], theory[order] / scale, "theory", color="black")
            panel.axes.set(xlabel=r"$\theta$ (degrees)", ylabel=label)
