"""A rod's load comes off the body's, in records made with raschii and closed forms."""

import numpy as np
import pytest
from pytest import approx

import shaker
from forward import (
    RHO,
    cylinder_cycle,
    fenton,
    logged,
    point_cycles,
    reduce_one,
    reduce_runs,
    settings_for,
    surface,
)
from forward import cycle_times as times

SPHERE = {"shape": "sphere", "diameter": 0.06, "centre": -0.25}
AREA, VOLUME = np.pi * 0.06**2 / 4, np.pi * 0.06**3 / 6
BARE = {"record": "records/bare.csv"}


def record(height=0.14, *, sphere=True, rod=(1.2, 1.8), seed=0):
    wave = fenton(height, 0.6, 3.0)
    load = cylinder_cycle(wave, 0.004, *rod, bottom=-0.22)
    load += sphere * point_cycles(wave, -0.25, AREA, VOLUME, 0.6, 1.4)[0]
    cycles = {"eta": surface(wave, times(wave), -0.3), "load": load}
    return logged(cycles, wave.period, waves=22 + seed, seed=seed)


def settings(support):
    sections = {"support": support} if support else {}
    return settings_for(0.6, SPHERE, -0.3, channels__load={"delay_sd": 0}, **sections)


def test_a_declared_rod_comes_off(tmp_path):
    with_rod, without = (
        reduce_one(tmp_path / str(i), settings(support), record())
        for i, support in enumerate([{"diameter": "4 mm"}, None])
    )
    assert without.CD > 1.0
    assert (with_rod.CD, with_rod.CM) == approx((0.6, 1.4), rel=0.01)
    assert with_rod.CD_phase_point == approx(0.6, rel=0.03)
    own = point_cycles(fenton(0.14, 0.6, 3.0), -0.25, AREA, VOLUME, 0.6, 1.4)[0]
    assert with_rod.force_x_peak == approx(np.abs(own).max(), rel=0.01)


def test_the_rods_uncertainty_is_the_error_that_it_can_make(tmp_path):
    row = reduce_one(tmp_path, settings({"diameter": 0.004, "CD_sd": 0.2}), record(rod=(1.4, 1.8)))
    assert (row.CD_high - row.CD) / 1.96 == approx(row.CD - 0.6, rel=0.05)


@pytest.mark.parametrize(("height", "flagged"), [(0.14, False), (0.13, False), (0.09, True)])
def test_a_run_of_the_bare_support_comes_off(tmp_path, height, flagged):
    rod = (1.5, 1.1)
    runs = {"a": record(rod=rod), "bare": record(height, sphere=False, rod=rod, seed=3)}
    (row,) = reduce_runs(tmp_path, settings(BARE), runs).to_dict("records")
    assert ("inconsistent" in str(row["flags"])) == flagged
    assert row["CD_low"] < 0.6 < row["CD_high"]
    if height == 0.14:
        assert (row["CD"], row["CM"]) == approx((0.6, 1.4), rel=0.01)
    if not flagged:
        assert row["CD_high"] - row["CD_low"] < 0.06
        assert row["r_squared"] > 0.999


@pytest.mark.parametrize("support", [BARE, {"diameter": 0.004}])
def test_in_a_current(tmp_path, support):
    t, rng = np.arange(0, 30, 0.02), np.random.default_rng(0)
    rod, own = (0.5 * RHO * 0.3**2 * area for area in (1.2 * 0.004 * 0.22, 0.6 * AREA))
    runs = {"a": {"time": t, "load": rng.normal(rod + own, 0.002, t.size)}}
    if support is BARE:
        runs["bare"] = {"time": t, "load": rng.normal(rod, 0.002, t.size)}
    given = settings(support) | {"": {"kind": "current"}}
    given["water"]["current"] = 0.3
    del given["channels.gauge"]
    (row,) = reduce_runs(tmp_path, given, runs).to_dict("records")
    assert row["CD"] == approx(0.6, rel=0.005)
    assert row["CD_low"] < 0.6 < row["CD_high"]


@pytest.mark.parametrize("by_record", [False, True])
def test_on_a_driven_body(tmp_path, by_record):
    rng, length = np.random.default_rng(0), 0.275  # from the top of the pipe to the surface
    rod = {"area": 0.01 * length, "added": 0.8 * np.pi * 0.01**2 / 4 * length, "mass": 0.5}
    whole = {"area": shaker.AREA + rod["area"], "added": 0.8 * shaker.VOLUME + rod["added"]}
    runs = {"a": shaker.record(rng, noise=0.002, mass=1.5, **whole)}
    support, mass = {"diameter": 0.01, "CD": shaker.CD}, 1.5
    if by_record:
        runs["bare"], support, mass = shaker.record(rng, noise=0.002, **rod), BARE, 1.0
    given = shaker.settings(shaker.PIPE | {"mass": mass}, support=support)
    (row,) = reduce_runs(tmp_path, given, runs).to_dict("records")
    assert (row["CD"], row["CA"]) == approx((shaker.CD, 0.8), rel=0.005)
