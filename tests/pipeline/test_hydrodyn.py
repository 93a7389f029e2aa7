"""OpenFAST's HydroDyn gave these loads with C_D 1.1 and C_A 0.7. Matching settings get them back."""

import pandas as pd
import pytest
from pytest import approx

from flumeforce import Cylinder, fit_morison
from forward import reduce_one
from shaker import settings

SETTINGS = {
    "still": {},
    "wheeler": {"body": Cylinder(1.0), "stretching": "wheeler"},
    "follow": {"current": 0.6, "acceleration": "total"},
    "oppose": {"current": -0.6, "acceleration": "total"},
}
FILES = [*(f"reg_{name}" for name in SETTINGS), "irr_still", "irr_wheeler", "irr_follow"]


def read(outside_data, name):
    path = outside_data / f"reference/hydrodyn/{name}.out"
    return pd.read_csv(path, sep=r"\s+", skiprows=[*range(6), 7])


@pytest.mark.parametrize("name", FILES)
def test_fixed_pile(outside_data, name):
    table = read(outside_data, name)
    given = {
        "depth": 20,
        "density": 1025,
        "theory": "linear",
        "body": Cylinder(1.0, surface="still"),
    }
    rate = 1 / table.Time.diff().mean()
    fit = fit_morison(table.Wave1Elev, table.HydroFxi, rate, **given | SETTINGS[name[4:]])
    assert (fit.CD.value, fit.CM.value) == approx((1.1, 1.7), rel=0.005)


@pytest.mark.parametrize("kc", [6, 20])
def test_surging_pile_from_its_position_alone(outside_data, tmp_path, kc):
    table = read(outside_data, f"osc_kc{kc}")
    pile = {"shape": "cylinder", "diameter": 1.0, "bottom": -8.0, "mass": 0}
    columns = {"time": table.Time, "motion": table.PRPSurge, "load": table.HydroFxi}
    row = reduce_one(tmp_path, settings(pile, water={"depth": 20, "density": 1025}), columns)
    assert (row.CD, row.CA, row.KC) == approx((1.1, 0.7, kc), rel=0.005)
