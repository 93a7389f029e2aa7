"""Faults of a logger or a sensor, from the file to the coefficients."""

import numpy as np
import pytest
from pytest import approx
from scipy import signal

import forward as f
from seas import plain_count, sphere_in_sea

WAVE = (0.09, 0.5, 2.2)


def pile_run(**sections):
    wave = f.fenton(*WAVE)
    t = f.cycle_times(wave)
    cycles = {
        "eta": f.surface(wave, t),
        "load": f.cylinder_cycle(wave, 0.025, 1.2, 1.8),
        "u": f.motion(wave, t, -0.1)[0],
    }
    settings = f.settings_for(wave.depth, {"shape": "cylinder", "diameter": 0.025}, **sections)
    return settings, f.logged(cycles, wave.period, waves=30)


def test_long_waves_are_parted_from_the_sea_and_reported(tmp_path):
    settings, columns = sphere_in_sea(1)
    count = plain_count(columns["eta"], 40)
    clean = f.reduce_one(tmp_path, settings, columns)
    assert (clean["flags"], clean.long_wave_height < 0.003) == ("", True)
    columns["eta"] += 0.008 * np.sin(columns["time"] / 3.5)
    row = f.reduce_one(tmp_path, settings, columns)
    assert (row.n_waves, row.period, row.H13) == approx(count, rel=0.02)
    assert (row.Hm0, row.long_wave_height) == approx((0.06, 4 * 0.008 / 2**0.5), rel=0.02)
    assert (row.Tp, 1 / row.long_wave_cutoff) == approx((1.3, 3.9), rel=0.1)


@pytest.mark.parametrize("channel", ["eta", "load"])
def test_spikes_are_mended_unless_declared_real(tmp_path, channel):
    settings, columns = pile_run()
    columns[channel][[1111, 1530, 2345]] += 9 * np.ptp(columns[channel])
    row = f.reduce_one(tmp_path, settings, columns)
    assert (row.CD, row.CM) == approx((1.2, 1.8), rel=0.01)
    assert row["flags"] == "spikes"
    if channel == "load":
        settings["channels.load"]["despike"] = False
        assert "spikes" not in f.reduce_one(tmp_path, settings, columns)["flags"]


def test_a_gap_outside_the_window_costs_nothing(tmp_path):
    settings, columns = pile_run(analysis={"window": [9, 24]})
    whole = f.reduce_one(tmp_path, settings, columns)
    for name in ("eta", "load"):
        columns[name][100:140] = columns[name][2700:3500] = np.nan
    row = f.reduce_one(tmp_path, settings, columns)
    assert (row.n_waves, row["flags"]) == (whole.n_waves, "")
    assert (row.CD, row.CM, row.force_x_peak) == approx(
        (whole.CD, whole.CM, whole.force_x_peak), rel=0.002
    )


@pytest.mark.parametrize("name", ["gauge", "load"])
def test_a_channel_of_noise_is_called_dead(tmp_path, name):
    settings, columns = pile_run()
    noise = 1e-3 * np.random.default_rng(0).standard_normal(columns["time"].size)
    columns["eta" if name == "gauge" else name] = noise + 1e-4 * columns["time"] * (name == "load")
    row = f.reduce_runs(tmp_path, settings, {"a": columns}).iloc[0]
    assert row.status == "failed"
    assert f'"{name}"' in row.message
    assert "dead" in row.message


def test_an_idle_channel_of_noise_is_only_noted(tmp_path):
    spare = {"measures": "elevation", "column": "spare", "unit": "m", "x": 2.0}
    settings, columns = pile_run(channels__spare=spare)
    columns["spare"] = 1e-4 * np.random.default_rng(0).standard_normal(columns["time"].size)
    row = f.reduce_one(tmp_path, settings, columns)
    assert 'Channel "spare" is dead' in row.message
    assert 'Gauge "spare" was not used, since it shows no waves' in row.window_reason
    settings["analysis"] = {"incident": ["gauge", "spare"]}
    assert f.reduce_runs(tmp_path, settings, {"a": columns}).status[0] == "failed"


@pytest.mark.parametrize("full_scale", [1, 100])
def test_correlation_marks_what_no_jump_shows(tmp_path, full_scale):
    probe = {"measures": "velocity_x", "column": "u", "unit": "m/s", "z": -0.1}
    settings, columns = pile_run(channels__u=probe)
    columns["u"] -= columns["u"][:250].mean()
    doubtful = np.arange(columns["u"].size) % 50 < 9
    columns["u"] *= 1 - np.convolve(np.arange(doubtful.size) % 50 == 4, np.hanning(11), "same")
    columns["u"][:3] = np.nan
    columns["quality"] = full_scale * np.where(doubtful, 0.4, 0.93)
    assert f.reduce_one(tmp_path, settings, columns).velocity_ratio < 0.96
    settings["channels.u"]["correlation"] = "quality"
    row = f.reduce_one(tmp_path, settings, columns)
    assert (row.velocity_ratio, row.spike_fraction) == approx((1, 0.18), abs=0.01)
    assert "spikes" in row["flags"]
    settings["channels.u"]["min_correlation"] = 0.95
    assert "too low" in f.reduce_runs(tmp_path, settings, {"a": columns}).message[0]


def test_a_declared_amplifier_filter_is_taken_out(tmp_path):
    settings, columns = pile_run()
    load, amplifier = columns["load"], signal.butter(2, 2 * np.pi * 10, analog=True)
    columns["load"] = signal.lsim(amplifier, load - load[0], columns["time"])[1]
    assert f.reduce_one(tmp_path, settings, columns).CD > 1.2 * 1.1
    settings["channels.load.amplifier"] = {"type": "butterworth", "order": 2, "cutoff": "10 Hz"}
    row = f.reduce_one(tmp_path, settings, columns)
    assert (row.CD, row.CM) == approx((1.2, 1.8), rel=0.01)
