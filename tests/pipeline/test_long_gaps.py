"""A long gap costs the waves that it touches, and no others."""

import numpy as np
import pytest
from pytest import approx

import forward as f
from seas import sphere_in_sea

METHODS = ["", "_weighted", "_fourier", "_phase_point"]


def pile_run():
    wave = f.fenton(0.09, 0.5, 2.2)
    cycles = {
        "eta": f.surface(wave, f.cycle_times(wave)),
        "load": f.cylinder_cycle(wave, 0.025, 1.2, 1.8),
    }
    settings = f.settings_for(wave.depth, {"shape": "cylinder", "diameter": 0.025})
    return settings, f.logged(cycles, wave.period, waves=30)


@pytest.mark.parametrize(
    ("channel", "seconds", "least", "most"),
    [("eta", 0.4, 1, 2), ("load", 0.4, 1, 2), ("load", 7, 6, 7), ("eta", 5, 8, 14)],
)
def test_in_regular_waves(tmp_path, channel, seconds, least, most):
    settings, columns = pile_run()
    whole = f.reduce_one(tmp_path, settings, columns)
    columns[channel][1700 : 1700 + round(100 * seconds)] = np.nan
    row = f.reduce_one(tmp_path, settings, columns)
    is_cut = "A long gap leaves only" in row.message
    assert (row["flags"], is_cut) == (
        ("", True) if (channel, seconds) == ("eta", 5) else ("gaps", False)
    )
    assert least <= whole.n_waves - row.n_waves <= most
    names = [name + method for name in ("CD", "CM") for method in METHODS]
    names += ["wave_height", "period", "force_x_peak", "force_x_amplitude", "r_squared"]
    assert row[names].to_dict() == approx(whole[names].to_dict(), rel=0.006)


@pytest.mark.parametrize(("channel", "x"), [("load", 0), ("eta", 0), ("eta", -2)])
def test_in_a_sea(tmp_path, channel, x):
    settings, columns = sphere_in_sea(2, x)
    whole = f.reduce_one(tmp_path, settings, columns)
    columns[channel][1500:1520] = columns[channel][3000:3800] = np.nan
    row = f.reduce_one(tmp_path, settings, columns)
    assert row["flags"] == "gaps"
    assert 17 <= whole.n_waves - row.n_waves <= 24 + 4 * abs(x)
    assert (row.CD, row.CM, row.CD_weighted) == approx((0.9, 1.4, 0.9), rel=0.02)
    assert (row.Hm0, row.H13) == approx((whole.Hm0, whole.H13), rel=0.04)
    assert row.r_squared > 0.995


def test_in_a_current(tmp_path):
    t = np.arange(0, 60, 0.02)
    load = 0.5 * f.RHO * 0.02 * 0.3**2 * (1 + 0.05 * np.random.default_rng(0).normal(size=t.size))
    load[500:700] = np.nan
    body = {"shape": "cylinder", "diameter": 0.05}
    settings = f.settings_for(0.4, body, top={"kind": "current"}, water={"current": 0.3})
    del settings["channels.gauge"]
    row = f.reduce_one(tmp_path, settings, {"time": t, "load": load})
    assert (row.window_start, row.window_end, row.CD) == approx((14, 59.98, 1), rel=0.005)


def test_a_window_inside_a_gap_fails(tmp_path):
    settings, columns = pile_run()
    settings["analysis"] = {"window": [15, 20]}
    columns["load"][1400:2100] = np.nan
    message = f.reduce_runs(tmp_path, settings, {"a": columns}).message[0]
    assert 'channel "load" has one at 14 to 21 s' in message


def test_lost_waves_enter_no_lift_and_no_peak_velocity(tmp_path):
    settings, columns = sphere_in_sea(2)
    settings["channels.lift"] = {"measures": "force_z", "column": "lift", "unit": "N"}
    columns["lift"] = np.roll(columns["load"], 9)
    whole = f.reduce_one(tmp_path, settings, columns)
    columns["lift"][1500:3500] = np.nan
    columns["eta"][2000:2400] *= 2
    row = f.reduce_one(tmp_path, settings, columns)
    assert row.u_max == approx(whole.u_max, rel=0.06)
    assert row.CL_rms / row.force_z_rms * row.u_max**2 == approx(
        whole.CL_rms / whole.force_z_rms * whole.u_max**2
    )


def test_in_a_load_with_its_own_clock(tmp_path):
    settings, columns = pile_run()
    settings["channels.load"] |= {"file": "records/cell.csv", "sample_rate": 100}
    cell = {"count": np.ones(columns["load"].size), "load": columns.pop("load")}
    whole = f.reduce_runs(tmp_path, settings, {"a": columns, "cell": cell}).iloc[0]
    cell["load"][1100:1700] = np.nan
    row = f.reduce_runs(tmp_path, settings, {"a": columns, "cell": cell}).iloc[0]
    assert row.force_x_amplitude == approx(whole.force_x_amplitude, rel=0.005)
    assert "on its own clock" in row.message


@pytest.mark.parametrize(("gap", "is_refused"), [(1.3, True), (0.3, False), (6, False)])
def test_in_a_hammer_test(tmp_path, gap, is_refused):
    settings, columns = pile_run()
    settings["channels.load"]["hammer_test"] = "records/blow.csv"
    t = np.arange(0, 8, 0.005)
    ring = (t > 1) * np.exp(-0.03 * 60 * (t - 1)) * np.sin(60 * (t - 1))
    ring += 1e-3 * np.random.default_rng(0).normal(size=t.size)
    ring[(t > gap) & (t < gap + 0.3)] = np.nan
    row = f.reduce_runs(tmp_path, settings, {"a": columns, "blow": {"time": t, "load": ring}}).iloc[
        0
    ]
    assert ("while the rig rings" in row.message) == is_refused
    assert is_refused or row.damping == approx(0.03, rel=0.02)
