"""Other people's records, against the values that their makers or a separate analysis give."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import forward as f

NTNU = {  # window, period, force amplitude, incident height, reflection
    "2022": ([33.7, 36.2], 1.275, 36.3, 0.0404, 0.88),
    "2072": ([32.4, 38.0], 1.115, 34.3, 0.0391, 0.94),
    "2091": ([32.6, 39.9], 1.037, 19.73, 0.0238, 0.94),
    "2091_1": ([39.0, 46.2], 1.037, 19.68, 0.0238, 0.94),
    "2091_3": ([29.9, 37.1], 1.037, 19.66, 0.0239, 0.94),
    "2102_1": ([30.0, 39.9], 0.901, 29.2, 0.0400, 0.96),
}


@pytest.fixture
def reduce(tmp_path, outside_data):
    def reduced(file, settings):
        table = f"run,file\na,{outside_data / 'measured' / file}\n"
        row = f.reduce_runs(tmp_path, settings, {}, table).iloc[0]
        assert row.status == "ok", row.message
        return row

    return reduced


def gauges(columns, positions, **keys):
    return {
        f"channels.g{i}": {"measures": "elevation", "column": column, "x": x, **keys}
        for i, (column, x) in enumerate(zip(columns, positions, strict=True))
    }


def ntnu(**analysis):
    box = {"shape": "custom", "diameter": 0.4, "area": 0.117, "volume": 0.0468, "centre": -0.1}
    return gauges(["WP_2", "WP_3", "WP_4"], [-2.05, -1.8, -1.5]) | {
        "water": {"depth": 1.0},
        "body": box,
        "channels.load": {"measures": "force_x", "column": "Fy"},
        "analysis": analysis,
    }


@pytest.mark.parametrize("run", NTNU)
def test_ntnu_in_the_listed_window(reduce, run):
    window, period, force, height, reflection = NTNU[run]
    row = reduce(f"ntnu-section/{run}.csv", ntnu(window=window, interaction=False))
    assert row.period == approx(period, rel=0.01)
    assert row.force_x_amplitude == approx(force, rel=0.02)
    assert row.incident_height == approx(height, rel=0.02)
    assert row.reflection == approx(reflection, abs=0.01)
    assert "diffraction" in row["flags"]


@pytest.mark.parametrize("run", NTNU)
def test_ntnu_finds_its_own_window(reduce, run):
    row = reduce(f"ntnu-section/{run}.csv", ntnu())
    assert row.force_x_amplitude == approx(NTNU[run][2], rel=0.02)
    assert row.wave_height == approx(NTNU[run][3], rel=0.04)
    assert "inconsistent" not in row["flags"]


@pytest.mark.parametrize("window", [[33.066, 37.472], [36, 46], None])
def test_ntnu_is_flagged_however_its_gauges_are_chosen(reduce, window):
    five = gauges([f"WP_{i}" for i in (1, 2, 3, 4, 6)], [-4, -2.05, -1.8, -1.5, 1.5])
    row = reduce(
        "ntnu-section/2022.csv", ntnu() | five | {"analysis": {"window": window} if window else {}}
    )
    assert "diffraction" in row["flags"]


@pytest.mark.parametrize("analysis", [{"window": [40, 70]}, {}], ids=["given", "found"])
@pytest.mark.parametrize("gauge", range(1, 7))
def test_dingemans_period(reduce, outside_data, gauge, analysis):
    settings = gauges([f"x{gauge}"], [0], unit="m") | {
        "water": {"depth": 0.8},
        "analysis": analysis,
    }
    row = reduce("dingemans-bar/Dingemans.csv", settings)
    assert row.period == approx(2.86, rel=0.005)
    if gauge == 5 and analysis:
        record = pd.read_csv(outside_data / "measured/dingemans-bar/Dingemans.csv").query(
            "time >= 40"
        )
        phases = np.outer(record.time, 2 * np.pi / 2.857 * np.arange(5))
        fit = np.linalg.lstsq(np.c_[np.cos(phases), np.sin(phases)], record.x5)[0]
        assert (row.wave_amplitude, row.wave_amplitude_2) == approx(
            np.hypot(fit[1:3], fit[6:8]), rel=0.01
        )
        assert row.wave_amplitude_2 > row.wave_amplitude


@pytest.mark.parametrize("analysis", [{"window": [20, 30]}, {}], ids=["given", "found"])
def test_oslo_from_raw_counts(reduce, outside_data, analysis):
    names = ("neg4", "neg2", "0", "pos2", "pos4")
    files = [str(outside_data / f"measured/oslo-gauges/calib{name}.csv") for name in names]
    settings = gauges([5, 6, 7, 8], [0, 0.4, 0.8, 1.2], unit="cm")
    settings |= {
        f"{name}.calibration": {"files": files, "known": [-4, -2, 0, 2, 4]} for name in settings
    }
    settings |= {"water": {"depth": 0.33}, "record": {"sample_rate": 100}, "analysis": analysis}
    row = reduce("oslo-gauges/run1.csv", settings)
    assert row.period == approx(0.572, rel=0.005)
    assert row.incident_height == approx(0.0110, rel=0.02)
    if analysis:
        assert row.reflection == approx(0.08, abs=0.01)
    else:  # the first steady waves come before the reflection
        assert (row.window_end < 20, row.reflection < 0.03) == (True, True)
    assert row["flags"] == ""


def test_wavelabx(reduce):
    settings = gauges(["Probe 1", "Probe 2", "Probe 3"], [0, 0.6, 0.9], unit="m") | {
        "water": {"depth": 0.25},
        "record": {"sample_rate": 100},
    }
    row = reduce("wavelabx-gauges/wavedata.csv", settings)
    assert row.wave_height == approx(0.0249, rel=0.02)
    assert row.period == approx(1.333, rel=0.001)
    assert row.reflection == approx(0.028, abs=0.005)


def test_jsce_sea_record(reduce):
    settings = gauges([2], [0], unit="m") | {"": {"kind": "irregular"}, "water": {"depth": 15}}
    row = reduce("jsce-sea-record/901.txt", settings)
    assert row.n_waves == 210
    assert (row.period, row.H13) == approx((5.705, 2.623), abs=1e-3)


def test_wafo_sea(reduce):
    settings = gauges([2], [0], unit="m") | {"": {"kind": "irregular"}, "water": {"depth": 100}}
    row = reduce("wafo-sea/sea.dat", settings)
    assert (row.n_waves, row.period, row.H13) == approx((534, 4.45, 1.773), rel=0.02)
    assert row["flags"] == ""


@pytest.mark.parametrize("crossing", ["up", "down"])
def test_thesis_wave_comes_from_inside_its_window(reduce, crossing):
    analysis = {"window": [9.88, 14.37], "crossing": crossing}
    settings = gauges([4], [0], unit="m") | {"water": {"depth": 0.4375}, "analysis": analysis}
    row = reduce("thesis-monopile/20231214-Run2-13-5_0-Ref.txt", settings)
    assert (row.n_waves, row.wave_height) == (1, approx(0.0480, rel=0.01))


def test_thesis_ragged_waves_are_one_to_a_period(reduce, outside_data):
    settings = gauges([4], [0], unit="m") | {"water": {"depth": 0.4375}}
    file = "thesis-monopile/20231214-Run2-13-5_0-Ref.txt"
    eta = np.loadtxt(outside_data / "measured" / file, skiprows=5, usecols=3)
    peak = np.argmax(np.abs(np.fft.rfft(eta - eta.mean(), 1 << 16))) * 128 / (1 << 16)
    assert reduce(file, settings).period == approx(1 / peak, rel=0.02)


@pytest.mark.parametrize(("name", "published"), [("a", 0.086), ("s", 0.829)])
def test_jsce_reflection(reduce, name, published):
    settings = gauges([1, 2], [0, 0.15], unit="cm") | {
        "": {"kind": "irregular"},
        "water": {"depth": 0.3},
        "record": {"sample_rate": 10},
    }
    assert reduce(f"jsce-reflection/Data_W-2_{name}", settings).reflection == approx(
        published, abs=0.01
    )


@pytest.fixture
def hannover(reduce, outside_data):
    def reduced(surface, **load):
        force = str(outside_data / "measured/hannover-cylinder/force_23003_DIGITISED.csv")
        settings = gauges([3], [0], unit="m") | {
            "": {"kind": "irregular"},
            "water": {"depth": 0.7},
            "analysis": {"interaction": False},  # as in the checks
            "body": {"shape": "cylinder", "diameter": 0.22, "surface": surface},
            "channels.load": {
                "measures": "force_x",
                "column": 2,
                "unit": "N",
                "file": force,
                **load,
            },
        }
        return reduce("hannover-cylinder/case23003_near_cylinder.csv", settings)

    return reduced


@pytest.mark.parametrize(
    ("surface", "load", "cd", "cm"),
    [
        ("still", {}, 0.86, 1.83),
        ("moving", {}, 0.78, 1.76),
        ("still", {"lowpass": 2.2}, 0.98, 1.83),
    ],
)
def test_hannover(hannover, surface, load, cd, cm):
    row = hannover(surface, **load)
    assert (row.CD, row.CM) == (approx(cd, abs=0.1), approx(cm, rel=0.05))
    assert ("ringing" in row["flags"]) == (not load)


def test_hannover_interval_spans_the_swing_with_timing(hannover):
    row = hannover("still", lowpass=2.2, delay_sd="10 ms")
    assert row.CD_low <= 0.43
    assert row.CD_high >= 1.53
    assert abs(row.CD_per_ms) == approx((1.53 - 0.43) / 40, rel=0.1)
    assert "drag_unresolved" in row["flags"]


def test_polimi(reduce, outside_data):
    hammer = str(outside_data / "measured/polimi-steady/FORCEdata_NatOsc.mat")
    drag = {"measures": "force_x", "column": "Fx", "unit": "N"}
    settings = {
        "": {"kind": "current"},
        "water": {"depth": 0.45, "width": 0.5, "discharge": "75 l/s", "density": 998},
        "record": {"sample_rate": 200},
        "body": {"shape": "pipe", "diameter": 0.06, "length": 0.185, "centre": -0.225},
        "channels.drag": drag | {"hammer_test": hammer, "hammer_column": 1},
        "channels.lift": {"measures": "force_z", "column": "Fy", "unit": "N"},
    }
    row = reduce("polimi-steady/FORCEdata_flow.mat", settings)
    assert row.CD == approx(1.4987, rel=0.005)
    assert row.shedding_frequency == approx(1.008, rel=0.02)
    assert row.natural_frequency == approx(7.6, rel=0.01)
    assert np.isnan(row.KC)
    assert row.untrusted == "CL"  # the lift has no tare


@pytest.mark.parametrize(
    ("run", "window", "height", "force", "cm"),
    [("Run2-6-14", [16, 24], 0.0603, 6.98, 2.06), ("Run3-6-14", [22.5, 40.1], 0.0631, 6.96, 1.90)],
)
@pytest.mark.parametrize("given", [True, False], ids=["given", "found"])
def test_thesis_monopile_has_no_phase(reduce, outside_data, run, window, height, force, cm, given):
    stem = f"thesis-monopile/20231214-{run}_0-Ref"
    cell = {"measures": "force_x", "column": 2, "unit": "N", "gain": 3.485e-5, "sample_rate": 11.15}
    settings = gauges([4], [0], unit="m") | {
        "water": {"depth": 0.4375},
        "body": {"shape": "cylinder", "diameter": 0.125},
        "channels.load": cell | {"file": str(outside_data / f"measured/{stem}-Force.txt")},
        "analysis": {"window": window} if given else {},
    }
    row = reduce(f"{stem}.txt", settings)
    assert set(row["flags"].split(";")) - {"unsteady", "few_waves"} == {"unsynchronised"}
    assert row.force_x_amplitude == approx(force, rel=0.01)
    assert row.CM_amplitude_low < cm < row.CM_amplitude_high
    if given:  # the waves grow later on, so the first steady ones are lower than the owner's
        assert row.wave_height == approx(height, rel=0.02)
        assert row.CM_amplitude == approx(cm, rel=0.03)
    assert np.isnan(row.CD) or "CD" in row.untrusted.split(";")
