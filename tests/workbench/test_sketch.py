"""The sketch puts things where the settings do."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from flumeforce.campaign.settings import Settings
from flumeforce.figures.sketch import layout_of, save_sketch

LOAD = {"load": {"measures": "force_x", "column": 1}}
GAUGE = {"g$1": {"measures": "elevation", "column": 2, "x": "-120 cm"}}
HEAVE = {
    "load": {"measures": "force_z", "column": 1},
    "stroke": {"measures": "position_z", "column": 2},
}


def layout(body, channels=LOAD | GAUGE, **more):
    given = {"water": {"depth": 0.5}, "body": {"diameter": 0.1, **body}, "channels": channels}
    return layout_of(Settings.model_validate(given | more))


@pytest.mark.parametrize(
    ("body", "corners"),
    [
        ({"shape": "cylinder", "top": -0.1}, (-0.05, -0.5, 0.05, -0.1)),
        ({"shape": "sphere", "centre": -0.2}, (-0.05, -0.25, 0.05, -0.15)),
        ({"shape": "hemisphere"}, (-0.05, -0.5, 0.05, -0.45)),
        ({"shape": "plate", "centre": -0.2}, (0, -0.25, 0, -0.15)),
        ({"shape": "array", "count": 3, "spacing": 0.3, "pile": 3}, (-0.65, -0.5, 0.05, 0.5 / 3)),
        ({"shape": "inclined", "angle": "45 deg", "top": 0}, (-0.5707, -0.5, 0.0707, 0)),
    ],
)
def test_a_body_fills_its_own_space(body, corners):
    own = layout(body)
    points = np.vstack(own.body.outlines(own.depth, own.axis))
    assert (*points.min(axis=0), *points.max(axis=0)) == approx(corners, abs=1e-4)


def test_a_heaving_disc_lies_flat():
    own = layout({"shape": "disc", "centre": -0.2, "mass": 1}, HEAVE, kind="oscillation")
    assert np.ptp(own.body.outlines(own.depth, own.axis)[0], axis=0) == approx([0.1, 0])


def test_gauges_beach_and_support_are_drawn(tmp_path):
    sphere, rod = {"shape": "sphere", "centre": -0.2}, {"diameter": 0.01}
    save_sketch(layout(sphere, flume={"beach": 12}, support=rod), tmp_path / "s", mark="")
    drawn = pd.read_csv(tmp_path / "s.csv").groupby("series").min()
    assert dict(drawn.x) == approx({"body": -0.05, "support": -0.005, "g$1": -1.2, "beach": 12})
    assert drawn.y["support"] == approx(-0.15)


def test_a_sleeve_is_drawn_at_its_level(tmp_path):
    sleeve = {"upper": {"measures": "force_x", "column": 3, "z": "-10 cm", "length": "4 cm"}}
    save_sketch(layout({"shape": "cylinder"}, LOAD | GAUGE | sleeve), tmp_path / "s", mark="")
    drawn = pd.read_csv(tmp_path / "s.csv").groupby("series").y.agg(["min", "max"])
    assert set(drawn.index) == {"body", "g$1", "upper"}
    assert list(drawn.loc["upper"]) == approx([-0.12, -0.08])
