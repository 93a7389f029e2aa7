"""What a real oscillating rig does to its records, against the closed forms of shaker.py."""

import numpy as np
import pytest
from pytest import approx

from flumeforce.signals.faults import clipped_runs
from forward import RHO, reduce_one, reduce_runs
from shaker import AREA, CA, CD, HEAVY, PIPE, record, settings, stroke

LIGHT = PIPE | {"mass": 1.0}


def shaken(**changes):
    return record(np.random.default_rng(0), **{"mass": 1.0, "cycles": 16} | changes)


def flags_of(row):
    return row.fillna("")["flags"]


@pytest.mark.parametrize("fixed", [False, True])
def test_a_lowpass_takes_nothing_from_the_motion(tmp_path, fixed):
    low = {"lowpass": 1.5}
    given = settings(LIGHT, fixed=fixed, channels__motion=low, channels__load=low)
    row = reduce_one(tmp_path, given, shaken(fixed=fixed))
    assert (row.CD, row.CA) == approx((CD, CA), rel=0.01)


def test_a_sensor_that_holds_its_value_is_flagged_until_its_delay_is_declared(tmp_path):
    columns = shaken(noise=0.001)
    columns["motion"] = columns["motion"][np.arange(columns["time"].size) // 4 * 4]
    row = reduce_one(tmp_path, settings(LIGHT), columns)
    assert (row.CD < 0.9 * CD, flags_of(row)) == (True, "inconsistent")
    timed = settings(LIGHT, channels__motion={"delay": 0.015, "delay_sd": 0.001})
    row = reduce_one(tmp_path / "timed", timed, columns)
    assert (row.CD, flags_of(row)) == (approx(CD, rel=0.01), "")


@pytest.mark.parametrize("noise", [0, 0.01, 0.03])
def test_a_coarse_encoder_holds_nothing(tmp_path, noise):
    row = reduce_one(tmp_path, settings(LIGHT), shaken(step=1e-3, rate=500, noise=noise))
    assert not flags_of(row)


@pytest.mark.parametrize("shows_travel", [False, True])
def test_a_towed_body_is_flagged_until_its_speed_is_declared(tmp_path, shows_travel):
    columns, speed = shaken(third=0), 0.1
    v = np.gradient(stroke(columns["time"], 0.4 / (2 * np.pi), 1.6, third=0, cycles=16), 0.01)
    columns["load"] += RHO / 2 * CD * AREA * (v * abs(v) - (v + speed) * abs(v + speed))
    columns["motion"] += shows_travel * speed * (columns["time"] - 1).clip(0, 27)
    row = reduce_one(tmp_path, settings(LIGHT), columns)
    assert (row.CD > 1.1 * CD, flags_of(row)) == (True, "inconsistent")
    row = reduce_one(tmp_path / "towed", settings(LIGHT, water={"current": -speed}), columns)
    assert (row.CD, row.CA) == approx((CD, CA), rel=0.01)
    assert not flags_of(row)


@pytest.mark.parametrize(("gain", "is_reversed"), [(1, False), (-1, True)])
def test_a_moment_about_a_cell_above_the_body(tmp_path, gain, is_reversed):
    runs = {"water": shaken(), "air": shaken(in_air=True)}
    for columns in runs.values():
        columns["load"] *= -0.5
    load = {"measures": "moment_y", "unit": "N*m", "pivot": 0.2, "gain": gain}
    given = settings(PIPE | {"air_record": "records/air.csv"}, channels__load=load)
    row = reduce_runs(tmp_path, given, runs).iloc[0]
    assert ("reversed_sign" in flags_of(row), row.CD) == (is_reversed, approx(gain * CD, rel=0.01))
    assert np.isnan(row.get("moving_mass", np.nan))


def test_a_heavy_rig_is_told_how_stiff_it_must_be(tmp_path):
    columns = shaken(mass=HEAVY, third=0, noise=1e-4, step=1e-7)
    rigid = reduce_one(tmp_path, settings(PIPE | {"mass": HEAVY}), columns)
    assert "under 21 Hz" in rigid.message
    ratio = np.fft.rfftfreq(columns["time"].size, 0.01) / 21
    response = 1 / (1 - ratio**2 + 0.002j * ratio)
    columns["load"] = np.fft.irfft(np.fft.rfft(columns["load"]) * response, columns["time"].size)
    bent = reduce_one(tmp_path / "bent", settings(PIPE | {"mass": HEAVY}), columns)
    assert bent.CA / rigid.CA - 1 == approx(0.01, rel=0.1)
    assert "rigid" not in str(reduce_one(tmp_path / "light", settings(LIGHT), shaken()).message)


def test_rest_at_the_end_of_the_stroke_is_no_clipping():
    values = np.pad(np.cos(2 * np.pi * np.arange(1601) / 160), 300, "edge")
    assert clipped_runs(values)[:, 0].tolist() == [0, 1900]
    assert len(clipped_runs(values.clip(max=0.9))) == 11
