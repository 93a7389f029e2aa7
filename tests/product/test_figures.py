"""A campaign's figures: theory beside the points, and a user's curves over them."""

import json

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
from flumeforce.figures.scatter import draw_scatter, grouped, selected
from flumeforce.figures.sheet import Sheet, journal_sheet
from flumeforce.figures.steady_drag import cylinder_drag, sphere_drag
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


def runs_with(**columns):
    return [
        {"run": f"r{i}", "status": "ok"} | dict(zip(columns, cells, strict=True))
        for i, cells in enumerate(zip(*columns.values(), strict=True))
    ]


@pytest.fixture
def drawn(tmp_path, monkeypatch):
    """The panel of the figure with these settings."""
    sheets = []
    monkeypatch.setattr(Sheet, "save", lambda sheet, *_, **__: sheets.append(sheet) or [])

    def panel(rows, **settings):
        draw_overview(rows, [FigureSettings(**settings)], tmp_path, mark="")
        sheets[-1].panels[0].finish(6, 3, fine=False)
        return sheets[-1].panels[0]

    return panel


def test_the_scales_hold_the_trusted_points_and_mark_the_rest(drawn, tmp_path):
    rows = runs_with(
        KC=[0.01, 5.0, 9.0, 3.0], CD=[300.0, 1.0, 1.2, 1.1], untrusted=["CD", "", "", "CD"]
    )
    axes = drawn(rows, x="KC", y="CD", xscale="log").axes
    assert 1.2 < axes.get_ylim()[1] < 1.6
    assert 2 < axes.get_xlim()[0] < 3
    (arrow,) = (line for line in axes.lines if line.get_marker() == "^")
    assert arrow.get_xydata().tolist() == [[axes.get_xlim()[0], axes.get_ylim()[1]]]
    places = json.loads((tmp_path / ".figures.json").read_text())["CD_vs_KC"]["points"]
    assert all(0 <= share <= 1 for _, *place in places for share in place)


@pytest.mark.parametrize("scale", ["linear", "log"])
@pytest.mark.parametrize("count", [1, 2])
def test_noise_is_not_magnified(drawn, scale, count):
    rows = runs_with(period=[1.0, 1.0001], reflection=[0.059, 0.060])[:count]
    axes = drawn(rows, x="period", y="reflection", xscale=scale, yscale=scale).axes
    for (low, high), value in ((axes.get_xlim(), 1.0), (axes.get_ylim(), 0.0595)):
        assert low < 0.92 * value < 1.08 * value < high < 2 * value


def test_many_values_make_a_short_legend():
    groups = grouped(runs_with(h_gT2=np.geomspace(0.005, 0.2, 15).tolist()), "h_gT2")
    assert (len(groups), sum(map(len, groups.values()))) == (5, 15)


def test_a_choice_of_runs():
    rows = runs_with(period=[0.995, 1.01, 1.6], series=["9", "9", "a[1]"])
    for choices, names in (
        ({"period": 1.0}, "r0 r1"),
        ({"series": 9.0, "run": "*1"}, "r1"),
        ({"series": ("a[1]", "b")}, "r2"),
    ):
        assert [row["run"] for row in selected(rows, choices)] == names.split()


def test_limits_labels_and_a_mean_curve(drawn):
    kc = [2.0, 4.0, 6.0, 8.0, 10.0, 12.0]
    rows = runs_with(KC=kc, CD=[1.9, 1.8, 1.7, 1.6, 1.5, 9.0], untrusted=[""] * 5 + ["CD"])
    panel = drawn(rows, x="KC", y="CD", fit="mean", xlim=(0, 20), xlabel=r"$\bad$", ylabel="$C_d$")
    assert (panel.axes.get_xlim(), panel.axes.get_ylabel()) == ((0, 20), "$C_d$")
    assert panel.axes.get_xlabel() == r"\$\bad\$"
    curve = pd.DataFrame(panel.numbers).query("series == 'mean curve'")
    assert (curve.x.max(), *curve.y) == approx((10, *(2 - curve.x / 20)))


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ("xlim = [1, 1]", "xlim has the same number"),
        ('yscale = "log"\nylim = [0, 1]', "ylim must be above 0"),
        ('steady_drag = "sphere"', "against Re"),
        ("select = {periode = 1}", 'Did you mean "period"'),
    ],
)
def test_a_figure_that_cannot_be_drawn_is_refused(tmp_path, entry, cause):
    (tmp_path / "campaign.toml").write_text(CAMPAIGN + entry)
    (tmp_path / "runs.csv").write_text("file\na.csv\n")
    with pytest.raises(CampaignError, match=cause):
        load_campaign(tmp_path)


def test_steady_drag_against_chengs_correlations():
    """As Kevin Dusling's notes on applied fluids give it for a cylinder, and fluids for a sphere."""
    re = np.geomspace(100, 1e5, 20)
    cylinder = 11 * re**-0.75 - 0.9 * np.expm1(-1000 / re) - 1.2 * np.expm1(-((re / 4500) ** 0.7))
    sphere = 24 / re * (1 + 0.27 * re) ** 0.43 - 0.47 * np.expm1(-0.04 * re**0.38)
    assert cylinder_drag(re) == approx(cylinder, rel=0.1)
    assert sphere_drag(re) == approx(sphere, rel=0.12)
