"""A campaign's figures: theory beside the points, and a user's curves over them."""

import numpy as np
import pandas as pd
import pytest
import typer
from pytest import approx
from scipy.special import kv

from flumeforce.campaign.loading import load_campaign
from flumeforce.cli.series import check
from flumeforce.errors import CampaignError
from flumeforce.figures.overlay import draw_overlay, read_overlay
from flumeforce.figures.overview import draw_overview
from flumeforce.figures.scatter import draw_scatter, grouped
from flumeforce.figures.sheet import journal_sheet
from flumeforce.figures.viscous import with_viscous_theory
from flumeforce.loads.bodies.cylinder import Cylinder
from flumeforce.loads.bodies.hemisphere import Hemisphere
from flumeforce.loads.bodies.pile_array import PileArray
from flumeforce.loads.bodies.pipe import Pipe
from flumeforce.loads.bodies.sphere import Sphere
from flumeforce.loads.viscous import as_morison
from flumeforce.runner.process import process
from flumeforce.settings.figures import FigureSettings
from flumeforce.simulation.records import simulate_campaign

PHASE = np.linspace(0, 4 * np.pi, 400, endpoint=False)
CAMPAIGN = """
water.depth = 0.5
flume = {return_current = false, reflection = 0}
body = {shape = "cylinder", diameter = 0.04}
channels.gauge = {measures = "elevation", column = "gauge", unit = "m"}
channels.load = {measures = "force_x", column = "load", unit = "N"}
simulation = {period = 1.0, duration = 18}

[[figures]]
x = "KC"
y = "CD"
svg = true
overlays = [{file = "../theirs.csv", credit = "Smith $1", style = "line"}]
"""


@pytest.mark.parametrize("beta", [20, 300, 1e4])
def test_a_cylinder_against_stokes_exact_solution(beta):
    s = np.sqrt(1j * np.pi * beta / 2)
    exact, theory = 2 + 4 * kv(1, s) / (s * kv(0, s)), Cylinder(0.1).viscous(1.0, beta)
    assert theory == approx((exact.real, -exact.imag), rel=1e-3)


def test_a_sphere_in_a_circular_orbit_against_stokes_force():
    nu, omega, a, speed = 1e-6, 5.0, 0.01, 0.02
    layer, volume, area = np.sqrt(2 * nu / omega), 4 / 3 * np.pi * a**3, np.pi * a**2
    u, du_dt = speed * np.cos(PHASE), -speed * omega * np.sin(PHASE)
    theory = Sphere(2 * a, -1.0).viscous(1.3, (2 * a) ** 2 * omega / (2 * np.pi * nu))
    found = as_morison(theory, {"drag": area / 2 * u * speed, "inertia": volume * du_dt})
    friction = 6 * np.pi * nu * a * (1 + a / layer)
    assert found == approx((friction / (area / 2 * speed), 1.5 + 3 * area * layer / volume))


def test_viscous_theory_only_where_it_holds():
    cylinder, sphere = Cylinder(0.1), Sphere(0.1, -1.0)
    assert (cylinder.viscous(2.1, 1e3), cylinder.viscous(1, 5), sphere.viscous(3.1, 1e3)) == (
        None,
    ) * 3
    assert Pipe(0.1, -1.0).viscous(1, 1e3, 0.5) is None
    assert Hemisphere(0.1).viscous(1, 1e3) is None
    assert PileArray(0.1, count=2, spacing=0.2).viscous(1, 1e3) is None


def test_a_driven_pipe_against_wang(tmp_path):
    (tmp_path / "campaign.toml").write_text(
        """kind = "oscillation"
        water = {depth = 0.6, viscosity = 1e-6}
        body = {shape = "pipe", diameter = 0.05, centre = -0.3, mass = 1.0}
        channels.stroke = {measures = "position_x", column = "stroke", unit = "m"}
        channels.load = {measures = "force_x", column = "load", unit = "N"}
        simulation = {period = 1.0, amplitude = 0.008, duration = 18}"""
    )
    (tmp_path / "runs.csv").write_text("file\na.csv\n")
    simulate_campaign(campaign := load_campaign(tmp_path))
    row = with_viscous_theory(process(campaign, tmp_path, until="summarize").results.runs[0])
    kc, x = 2 * np.pi * 0.008 / 0.05, (np.pi * 2500) ** -0.5
    wang = 0.96 * 1.5 * np.pi**3 / kc * (x + x**2), 2 + 4 * x
    assert (row["CD_viscous"], row["CM_viscous"]) == approx(wang, rel=0.01)


def test_a_campaign_draws_viscous_theory_and_follows_an_overlay(tmp_path):
    folder = tmp_path / "c"
    folder.mkdir()
    (folder / "campaign.toml").write_text(CAMPAIGN)
    (folder / "runs.csv").write_text("file,simulation.height\nlow.csv,0.02\nhigh.csv,0.07\n")
    simulate_campaign(load_campaign(folder))

    def drawn(points):
        (tmp_path / "theirs.csv").write_text(points)
        outcome = process(load_campaign(folder), tmp_path, until="plot")
        return outcome, pd.read_csv(tmp_path / "reports/c/figures/CD_vs_KC.csv")

    outcome, numbers = drawn("KC,CD\n1,2\n50,1\n")
    assert sorted(path.name for path in outcome.workspace.figures.glob("CD_vs_KC*")) == [
        f"CD_vs_KC.{suffix}" for suffix in ("csv", "pdf", "png", "svg")
    ]
    assert numbers.query("source == 'published'").y.tolist() == [2, 1]
    assert "Smith" in numbers.series.iloc[-1]
    # Wang's C_D for uniform flow, on the speed ∫u²/∫u. Least squares finds 4 % less than Fourier.
    row = outcome.results.rows[0]
    kh, x = 2 * np.pi * row["depth"] / row["wavelength"], (np.pi * row["beta"]) ** -0.5
    kc = row["KC"] * (kh + np.sinh(2 * kh) / 2) / np.sinh(2 * kh)
    wang = 1.5 * np.pi**3 / kc * (x + x**2)
    viscous = numbers.set_index("run").y_viscous
    assert viscous["low"] == approx(0.96 * wang, rel=0.02)
    assert np.isnan(viscous["high"])

    outcome, numbers = drawn("KC,CD\n1,3\n50,1\n")
    assert numbers.query("source == 'published'").y.tolist() == [3, 1]
    assert not any(outcome.redone.values())
    run = pd.read_csv(outcome.workspace.figures / "runs/low.csv")
    gauge = run[run.series == run.series[0]]
    assert (np.ptp(gauge.y), set(run.source)) == (approx(0.02, rel=0.15), {"simulated"})


@pytest.mark.parametrize(
    "text",
    [
        "X, Y\n1.5, 2\n30, 0.25\n",
        "# mine\ny;x;\n2;1,5;\n\n0,25;30;\n",
        "1.5\t2\n3e1\t.25",
        "1.5 2\n30 0.25",
    ],
)
def test_an_overlay_as_people_save_it(tmp_path, text):
    (tmp_path / "a.csv").write_text(text, "utf-16", newline="\r\n")
    (curve,) = read_overlay(tmp_path / "a.csv")
    assert [*curve.x, *curve.y] == [1.5, 30, 2, 0.25]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("a,b\n1,2", "no points"),
        ("x,y\n1,2\n1,5,2,5", "line 3"),
        ("x;y\n1,250;2", "line 2"),
        ("x,y\n1,nan", "line 2"),
        ("x,y,panel\n1,2,0", "panel 0"),
        ("x,y\n0,2", "logarithmic"),
    ],
)
def test_a_bad_overlay_is_refused(tmp_path, text, cause):
    (tmp_path / "a.csv").write_text(text)
    with (
        journal_sheet("one-column", scales=("log", "linear")) as sheet,
        pytest.raises(CampaignError, match=f"a.csv.*{cause}"),
    ):
        draw_overlay(sheet.panels, read_overlay(tmp_path / "a.csv"), "", "published", "points")


def test_scales_widen_to_hold_an_overlay(tmp_path):
    (tmp_path / "a.csv").write_text("x,y\n900,-1\n")
    with journal_sheet("one-column", scales=("log", "linear")) as sheet:
        axes = sheet.panels[0].axes
        axes.set(xlim=(1, 10), ylim=(1, 0))
        draw_overlay(sheet.panels, read_overlay(tmp_path / "a.csv"), "", "published", "points")
    assert axes.get_xlim()[0] == approx(1)
    assert axes.get_xlim()[1] > 900
    assert axes.get_ylim() == approx((1, -1.08))


def test_runs_are_never_joined_and_look_like_what_they_are():
    rows = [
        {"run": str(i), "status": "ok", "KC": i, "CM": 2, "CM_theory": i, "separates": i > 1}
        | {"simulated": i % 2, "untrusted": "CM" * (i > 1)}
        for i in range(4)
    ]
    with journal_sheet("two-column") as sheet:
        draw_scatter(sheet.panels[0], {"": rows}, "KC", "CM")
    lines = sheet.panels[0].axes.lines
    assert {line.get_linestyle() for line in lines} == {"None"}
    assert len({(line.get_fillstyle(), line.get_markerfacecolor()) for line in lines[:4]}) == 4
    assert list(grouped(rows, "separates")) == ["Separates: no", "Separates: yes"]


def test_figures_whose_names_would_be_one_file_are_both_kept(tmp_path):
    rows = [{"run": "a", "status": "ok", "KC": 5.0, "CD": 1.0, "CM": 2.0}]
    for names in (("Fig 1: drag",) * 2, ("drag", "Drag")):
        wanted = [
            FigureSettings(x="KC", y=y, name=n) for y, n in zip(("CD", "CM"), names, strict=True)
        ]
        paths = draw_overview(rows, wanted, tmp_path, mark="")
        assert len({path.name.casefold() for path in paths if path.suffix == ".png"}) == 2


@pytest.mark.parametrize(
    ("text", "cause"),
    [("KC,CD\n1,2", ""), (None, "theirs.csv"), ("a,b\n1,2", "no points"), ("0,2", "logarithmic")],
)
def test_check_reads_the_overlays(tmp_path, capsys, text, cause):
    folder = tmp_path / "c"
    folder.mkdir()
    (folder / "campaign.toml").write_text(CAMPAIGN)
    (folder / "runs.csv").write_text("file,simulation.height\nlow.csv,0.02\n")
    simulate_campaign(load_campaign(folder))
    if text:
        (tmp_path / "theirs.csv").write_text(text)
    with pytest.raises(typer.Exit) as ended:
        check(folder)
    assert (ended.value.exit_code, cause in capsys.readouterr().err) == (bool(cause), True)
