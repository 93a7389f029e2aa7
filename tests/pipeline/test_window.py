"""The window keeps the waves that an engineer would."""

import h5py
import numpy as np
import pytest
from pytest import approx

import forward as f

DEPTH, PERIOD, AMPLITUDE, Z, D, CD, CM = 0.8, 1.25, 0.012, -0.1, 0.008, 1.1, 1.5
OMEGA = 2 * np.pi / PERIOD
T = np.arange(0, 3 + 31 * PERIOD, 0.02)
SETTINGS = f.settings_for(
    DEPTH, {"shape": "sphere", "diameter": D, "centre": Z}, analysis={"theory": "linear"}
)


def record(incident=1.0, reflected=0.0, seiche=0.0, seed=0):
    """Linear waves on a sphere. The first two are envelopes; the seiche is in m."""
    k = f.linear_k(OMEGA, DEPTH)
    carrier = AMPLITUDE * f.envelope(T, PERIOD) * np.exp(1j * (OMEGA * T + seed))
    speed = carrier * OMEGA / np.sinh(k * DEPTH)
    along = speed * np.cosh(k * (Z + DEPTH)) * (incident - reflected)
    w = (1j * speed * np.sinh(k * (Z + DEPTH)) * (incident + reflected)).real
    u = along.real + seiche * np.sqrt(f.G / DEPTH) * np.cos(T / 2.3 + seed)
    du = (1j * OMEGA * along).real
    load = f.RHO * np.pi * D**2 * (CD / 8 * u * np.hypot(u, w) + CM * D / 6 * du)
    eta = (carrier * (incident + reflected)).real + seiche * np.sin(T / 2.3 + seed)
    noise = 0.01 * np.random.default_rng(seed).standard_normal((2, T.size))
    return {"time": T, "eta": eta + AMPLITUDE * noise[0], "load": load + load.std() * noise[1]}


def reduced(tmp_path, columns, **analysis):
    settings = SETTINGS | {"analysis": SETTINGS["analysis"] | analysis}
    return f.reduce_one(tmp_path, settings, columns)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "effect", [{"seiche": 0.0015}, {"incident": 1 + 0.04 * np.sin(T / 1.8)}], ids=["seiche", "beat"]
)
def test_slow_swings_cost_no_waves(tmp_path, effect, seed):
    row = reduced(tmp_path, record(**effect, seed=seed))
    assert row.n_waves >= 19
    assert (row.CD, row.CM) == approx((CD, CM), rel=0.03)
    assert row["flags"] == ""


@pytest.mark.parametrize("after", [5.5, 8, 15])
@pytest.mark.parametrize("share", [0.12, 0.12j, -0.25])
def test_the_stretch_before_a_reflection_is_kept_and_the_step_flagged(tmp_path, share, after):
    arrival = 3 + after * PERIOD
    row = reduced(tmp_path, record(reflected=share * np.clip((T - arrival) / 2, 0, 1)))
    assert row.window_end < arrival + 0.7 * PERIOD
    assert (row.CD, row.CM) == approx((CD, CM), rel=0.03)
    assert "unsteady" in row["flags"]


def test_an_overshoot_of_the_front_is_no_step(tmp_path):
    row = reduced(tmp_path, record(1 + 0.12 * np.exp(-(((T - 8) / 2.5) ** 2))))
    assert row.window_start > 11
    assert (row.n_waves >= 15, row["flags"]) == (True, "")


def test_a_step_in_a_given_window_is_flagged(tmp_path):
    columns = record()
    columns["load"][1200:-2] = columns["load"][1202:]  # two samples are lost at 24 s
    assert "unsteady" in reduced(tmp_path, columns, window=[10, 36])["flags"]
    assert reduced(tmp_path, columns, window=[10, 23])["flags"] == ""


@pytest.mark.parametrize("periods", [1.1, 1.7, 4])
@pytest.mark.parametrize("start", [20.0, 20.3, 20.6, 20.9])
def test_a_given_window_is_never_exceeded(tmp_path, start, periods):
    end = start + periods * PERIOD
    row = reduced(tmp_path, record(), window=[start, end])
    with h5py.File(tmp_path / "processed/campaign/waves/a.h5") as file:
        waves = file["tables/waves"][()]
    assert waves["start"].min() >= start - 1e-6
    assert (waves["start"] + waves["period"]).max() <= end + 1e-6
    assert (row.wave_height, row.period) == approx((2 * AMPLITUDE, PERIOD), rel=0.02)


def test_only_the_usual_discard_gives_way(tmp_path):
    columns = {name: values[500:1000] for name, values in record().items()}
    assert reduced(tmp_path, columns).n_waves == 5
    assert reduced(tmp_path, columns, discard=[3, 1]).n_waves == 3


@pytest.mark.parametrize("every", [2, 5])
def test_noise_does_not_raise_a_shallow_wave(tmp_path, every):
    wave = f.fenton(0.14, 0.32, 5.0, 30)
    cycles = {"eta": f.surface(wave, f.cycle_times(wave))}
    columns = f.logged(cycles, wave.period, waves=40, noise=0.03)
    columns = {name: values[::every] for name, values in columns.items()}
    row = f.reduce_one(tmp_path, f.settings_for(wave.depth, None), columns)
    assert row.wave_height == approx(wave.height, rel=0.008)
