"""Every paper from nothing, as `flumeforce papers` makes it."""

import html
import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from commands import flumeforce
from flumeforce.loads import sphere_flow
from flumeforce.signals.waveforms import transverse_class, vertical_class

FIGURES = {
    "higuchi": [3, 5, 6, 7, 8, 9, 10],
    "nishihira": list(range(4, 17)),
    "iwata": [3, 4, 5, *range(9, 23)],
    "oh": [3, 4, 5, 6, 9, 10, 11],
    "goda": [2, 3, 8, 9],
}
RECOVERED = {"higuchi": 2, "nishihira": 4, "iwata": 5, "oh": 1, "goda": 0}


@pytest.mark.parametrize("author", FIGURES)
def test_paper(tmp_path, author):
    points = tmp_path / f"raw_data/digitised/{author}/fig09.csv"
    points.parent.mkdir(parents=True)
    points.write_text("x,y\n0.5,0.25\n")
    assert flumeforce("papers", author, "--jobs", 1, cwd=tmp_path).returncode == 0
    folder = tmp_path / "reports/papers" / author
    for suffix in ("png", "pdf", "csv"):
        assert (
            sorted(int(path.stem[3:]) for path in folder.glob(f"fig*.{suffix}")) == FIGURES[author]
        )
    for path in folder.glob("fig*.csv"):
        assert set(pd.read_csv(path).source) - {"digitised"} in ({"theory"}, {"simulated"})
    assert pd.read_csv(folder / "fig09.csv").query("source == 'digitised'").y.tolist() == [0.25]
    page = html.unescape((folder / "index.html").read_text("utf-8"))
    assert len(re.findall("<td>recovered", page)) == RECOVERED[author]

    table = pd.read_csv(folder / "table1.csv")
    if author == "higuchi":
        assert [*table.u, *table.Re] == approx([*table.u_printed, *table.Re_printed], rel=0.01)
    elif author == "nishihira":
        assert list(table.Fr) == approx(list(table.Fr_printed), abs=0.0055)
        # He printed no viscosity, and the one that his rows imply varies by a few per cent.
        assert (table.Re_1e4 / table.Re_printed).between(0.95, 1.05).all()
    elif author == "oh":
        assert np.isclose(table.Cx, table.Cx_printed, rtol=0, atol=1e-5).sum() == 58


def test_waveform_classes_and_regimes():
    phase = np.linspace(0, 2 * np.pi, 360, endpoint=False)
    cycles = [np.cos(phase) + second * np.cos(2 * phase) for second in (0.2, 0.7, 3)]
    assert [transverse_class(cycle) for cycle in cycles] == ["S", "T", "Tw"]
    cases = zip((0, 2, 2, 2), (0.99, 0.99, 0.8, 0.3), strict=True)
    assert [vertical_class(cycles[i], share) for i, share in cases] == [
        "single",
        "T-1",
        "T-2",
        "irregular",
    ]
    assert [sphere_flow.flow_pattern(ratio) for ratio in (0.2, 0.4, 0.6)] == [
        "oscillating",
        "transitional",
        "rotating",
    ]
    assert sphere_flow.regime("rotating", 4) == "vortex filament"
    assert (sphere_flow.separates(5, 4000), sphere_flow.separates(5, 5000)) == (False, True)
    assert sphere_flow.near_surface_coefficient(0.5, 0.014) == approx(0.7)
