"""Irregular waves, velocimeters and currents, against sums written out here."""

import h5py
import numpy as np
import pytest
from pytest import approx

import forward as f
from coverage_study import DIAMETERS, pipe_run, pipe_settings

DEPTH, D, CD, CM, X = 0.6, 0.02, 1.2, 1.8, -0.5


@pytest.mark.parametrize("surface", ["still", "moving"])
def test_irregular_sea_against_direct_superposition(tmp_path, surface):
    rng, t = np.random.default_rng(5), np.arange(0, 90, 0.025)
    omega = 2 * np.pi * rng.uniform(0.45, 1.5, 60)
    k, size = (
        f.linear_k(omega, DEPTH),
        0.004 * (4.5 / omega) ** 2.5 * np.exp(1 - (4.5 / omega) ** 4),
    )
    turns = size * np.exp(1j * (np.outer(t, omega) + rng.uniform(0, 7, 60)))
    share = np.linspace(0, 1, 80)  # Wheeler's levels are fixed shares of the water column
    velocity = omega[:, None] * np.cosh(np.outer(k * DEPTH, share)) / np.sinh(k * DEPTH)[:, None]
    u, du = (turns @ velocity).real, (1j * omega * turns @ velocity).real
    per_length = f.RHO * (0.5 * CD * D * u * abs(u) + CM * np.pi * D**2 / 4 * du)
    load = np.trapezoid(per_length, share) * (
        DEPTH + turns.sum(axis=1).real * (surface == "moving")
    )
    eta = (turns @ np.exp(-1j * k * X)).real
    columns = {"time": t} | {
        name: v + v.std() * (0.3 + 0.01 * rng.standard_normal(t.size))
        for name, v in (("eta", eta), ("load", load))
    }
    body = {"shape": "cylinder", "diameter": D, "surface": surface}
    settings = f.settings_for(
        DEPTH, body, X, top={"kind": "irregular"}, analysis={"interaction": False}
    )
    row = f.reduce_one(tmp_path, settings, columns)
    assert (row.CD, row.CM) == (approx(CD, rel=0.02), approx(CM, rel=0.01))
    assert row.CD_low < CD < row.CD_high
    assert row.Hm0 == approx(4 * eta.std(), rel=0.02)
    with h5py.File(tmp_path / "processed/campaign/fit/a.h5") as file:
        spectrum, waves = file["tables/force_spectrum"][()], file["tables/waves"][()]
    assert spectrum["linearised"].sum() == approx(spectrum["measured"].sum(), rel=0.06)
    assert np.median(waves["CM"]) == approx(CM, rel=0.01)


def test_an_irregular_record_may_begin_and_end_within_a_wave(tmp_path):
    rng, diameter = np.random.default_rng(1), DIAMETERS[30]
    runs = {f"r{i}": pipe_run(diameter, rng, noise=1e-5, kind="irregular") for i in range(8)}
    results = f.reduce_runs(tmp_path, pipe_settings(diameter) | {"": {"kind": "irregular"}}, runs)
    assert results[["CD", "CM"]].to_numpy() / (CD, CM) == approx(1, abs=0.005)


def test_velocimeter_replaces_theory_and_is_compared_with_it(tmp_path):
    wave, z, real = f.fenton(0.08, 0.55, 2.4), -0.15, 0.9  # the water moves less than theory says
    u, w, du, _ = real * np.array(f.motion(wave, f.cycle_times(wave), z))
    load = f.RHO * np.pi * D**2 * (CD / 8 * u * np.hypot(u, w) + CM * D / 6 * du)
    columns = f.logged(
        {"eta": f.surface(wave, f.cycle_times(wave)), "load": load, "u": u, "w": w}, wave.period
    )
    for name in "uw":
        columns[name] -= columns[name][:250].mean()
        columns[name][400::97] += 0.8
    probes = {
        f"channels__{name}": {"measures": f"velocity_{axis}", "column": name, "unit": "m/s"}
        for name, axis in ("ux", "wz")
    }
    body = {"shape": "sphere", "diameter": D, "centre": z}
    settings = f.settings_for(wave.depth, body, analysis={"kinematics": "measured"}, **probes)
    row = f.reduce_one(tmp_path, settings, columns)
    assert (row.CD, row.CM, row.velocity_ratio) == approx((CD, CM, real), rel=0.015)
    assert row.spike_fraction == approx(1 / 97, rel=0.2)
    assert abs(row.velocity_lag) < 1e-3


def test_current_keeps_its_mean_and_takes_a_tare(tmp_path):
    t, noise = np.arange(0, 60, 0.01), 0.003 * np.random.default_rng(0).standard_normal((2, 6000))
    pressure = 0.5 * f.RHO * 0.05 * 0.4 * 0.25**2
    lift = 0.3 * pressure * np.sin(2 * np.pi * 0.2 * 0.25 / 0.05 * t)
    runs = {
        "a": {"time": t, "load": 1.1 * pressure + 0.2 + noise[0], "lift": lift},
        "zero": {"time": t, "load": 0.2 + noise[1]},
    }
    settings = {
        "": {"kind": "current"},
        "water": {
            "depth": 0.4,
            "width": 1.0,
            "discharge": "100 l/s",
            "density": f.RHO,
            "viscosity": 1e-6,
        },
        "body": {"shape": "cylinder", "diameter": 0.05},
        "channels.load": {
            "measures": "force_x",
            "column": "load",
            "unit": "N",
            "tare": "records/zero.csv",
        },
        "channels.lift": {"measures": "force_y", "column": "lift", "unit": "N"},
    }
    (row,) = f.reduce_runs(tmp_path, settings, runs).itertuples()
    expected = (1.1, 0.3 / np.sqrt(2), 0.2, 12500, 0.25 / np.sqrt(f.G * 0.4 / 1.8))
    assert (row.CD, row.CL_rms, row.St, row.Re, row.Fr) == approx(expected, rel=0.005)


def test_calibration_crosstalk_drift_and_a_second_logger(tmp_path):
    wave = f.fenton(0.08, 0.55, 2.4)
    fx, fz = f.point_cycles(wave, -0.15, np.pi * D**2 / 4, np.pi * D**3 / 6, CD, CM)
    t, fast = np.arange(0, 36, 0.02), np.arange(0.123, 36, 0.004)

    def shape(at):
        return np.sin(np.pi / 2 * np.clip(np.minimum(at - 4, 32 - at) / 4, 0, 1)) ** 2

    eta = f.play(f.surface(wave, f.cycle_times(wave)), wave.period, t) * shape(t)
    x, z = (f.play(cycle, wave.period, fast) * shape(fast) for cycle in (fx, fz))
    runs = {
        "a": {"time": t, "eta": 500 - 4000 * eta},
        "a_cell": {"time": fast, "load": x + 0.2 * z + fx.max() * fast / 10, "lift": z - 0.1 * x},
    }
    cell = {"file": "records/{run}_cell.csv", "unit": "N", "zero": "drift"}
    settings = f.settings_for(
        wave.depth,
        {"shape": "sphere", "diameter": D, "centre": -0.15},
        channels__gauge={"unit": "cm"},
        channels__gauge__calibration={"raw": [701, 498, 301], "known": [-5, 0, 5]},
        channels__load=cell,
        channels__load__crosstalk={"lift": 0.2},
        channels__lift=cell | {"measures": "force_z", "column": "lift"},
        channels__lift__crosstalk={"load": -0.1},
    )
    row = f.reduce_runs(tmp_path, settings, runs).iloc[0]
    assert (row.CD, row.CM, row.CD_z, row.CM_z, row.wave_height) == approx(
        (CD, CM, CD, CM, 0.08), rel=0.005
    )
    assert row.r_squared > 0.9999
    assert (row.CM_high - row.CM) / row.CM > 1.96 * np.sqrt(3) / 200  # the slope's own error
