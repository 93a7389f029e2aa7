"""Records, tares and calibrations that do not share a unit, a clock or an order of columns."""

import numpy as np
import pytest
from nptdms import ChannelObject, TdmsWriter
from pytest import approx

import forward as f
from flumeforce import FlumeforceError
from flumeforce.campaign.loading import load_campaign
from flumeforce.campaign.records.reading import read_records
from flumeforce.settings.units import to_si

T = np.arange(200) / 50
WAVE = np.sin(5 * T)


def campaign(folder, runs, table=None, **load):
    settings = {
        "": {"kind": "current"},
        "water": {"depth": 0.5, "current": 0.3},
        "channels.load": {"measures": "force_x", "column": "F"} | load,
    }
    runs = {name: {"time": T} | columns for name, columns in runs.items()}
    return load_campaign(f.write_campaign(folder, settings, runs, table))


def load_of(run):
    return read_records(run).by_name["load"].signal.values


MIXED = {"a": {"F [mV]": 1000 * WAVE}, "b": {"F [V]": WAVE}, "c": {"F [Volts]": WAVE}}


def test_one_gain_does_not_serve_volts_and_millivolts(tmp_path):
    with pytest.raises(FlumeforceError, match=r'"mV" in records/a.csv.*channels.load.raw_unit'):
        campaign(tmp_path, MIXED, gain=2, unit="N")
    for run in campaign(tmp_path, MIXED, gain=2, unit="N", raw_unit="V").runs:
        assert load_of(run) == approx(2 * WAVE)
        assert bool(read_records(run).notes) == (run.name == "a")


def test_an_excluded_run_in_another_unit_gets_a_warning(tmp_path):
    table = "file,exclude\nrecords/a.csv,loose cable\nrecords/b.csv,\nrecords/c.csv,\n"
    (warning,) = campaign(tmp_path, MIXED, table, gain=2, unit="N").warnings
    assert '"mV" in records/a.csv' in warning


def test_each_run_may_have_its_own_gain(tmp_path):
    table = "file,channels.load.gain\nrecords/a.csv,0.002\nrecords/b.csv,\nrecords/c.csv,\n"
    for run in campaign(tmp_path, MIXED, table, gain=2, unit="N").runs:
        assert load_of(run) == approx(2 * WAVE)


def test_a_change_of_sign_leaves_each_file_its_unit(tmp_path):
    for run in campaign(
        tmp_path, {"a": {"F [mN]": 1000 * WAVE}, "b": {"F [N]": WAVE}}, gain=-1
    ).runs:
        assert load_of(run) == approx(-WAVE)


def test_a_tare_is_converted_or_refused(tmp_path):
    files = {"a": {"F [N]": WAVE + 0.2}, "zero": {"F [mN]": 200 + 0 * T}}
    (run,) = campaign(tmp_path, files, tare="records/zero.csv").runs
    assert load_of(run) == approx(WAVE, abs=1e-8)
    (run,) = campaign(tmp_path, files | {"zero": {"F [V]": 0 * T}}, tare="records/zero.csv").runs
    with pytest.raises(FlumeforceError, match=r'"V" in records/zero.csv'):
        load_of(run)


def test_calibration_files_set_the_unit_of_the_readings(tmp_path):
    files = MIXED | {"low": {"F [V]": 0 * T}, "high": {"F [mV]": 500 + 0 * T}}
    points = {
        "calibration.known": [0, 1],
        "calibration.files": ["records/low.csv", "records/high.csv"],
    }
    for run in campaign(tmp_path, files, unit="N", **points).runs:
        assert load_of(run) == approx(2 * WAVE, abs=1e-8)


@pytest.mark.parametrize(
    ("unit", "newtons"), [("g", 9.80665e-3), ("kg", 9.80665), ("lb", 4.448222)]
)
def test_a_load_cells_mass_is_a_weight(tmp_path, unit, newtons):
    (run,) = campaign(tmp_path, {"a": {f"F [{unit}]": WAVE}}).runs
    assert load_of(run) == approx(newtons * WAVE, rel=1e-6)
    assert f"weight {unit}f" in read_records(run).notes[0]


@pytest.mark.parametrize("text", ["25.132741 rad/s", "240 rpm", "1440 deg/s", "4 1/s", "4 Hz"])
def test_a_turn_is_one_cycle(text):
    assert to_si(text, "Hz") == approx(4)


def test_a_ton_is_not_guessed():
    assert (to_si("1 t/m3", "kg/m^3"), to_si("1 tf", "N")) == approx((1000, 9806.65))
    assert to_si("1 newton", "N") == 1
    for text, unit in (("1 ton/m3", "kg/m^3"), ("1 ton_force", "N"), ("2 tons", "kg")):
        with pytest.raises(ValueError, match="short or a long ton"):
            to_si(text, unit)


@pytest.mark.parametrize(("names", "is_told"), [(("F", "eta"), False), (("eta", "F"), True)])
def test_one_position_with_two_names(tmp_path, names, is_told):
    files = {"a": {"F": WAVE, "eta": WAVE}, "b": dict.fromkeys(names, WAVE)}
    warnings = campaign(tmp_path, files, column=2).warnings
    assert any('"eta" in records/b.csv' in warning for warning in warnings) == is_told


@pytest.mark.parametrize("zone", ["+09:00", ""])
def test_a_local_clock_against_tdms_in_utc(tmp_path, zone):
    settings = f.settings_for(
        0.5, {"shape": "cylinder", "diameter": 0.03}, channels__load={"file": "b.tdms"}
    )
    f.write_campaign(tmp_path, settings, {})
    lines = [f"2024-05-01T08:59:{50 + t:06.3f}{zone},{v}\n" for t, v in zip(T, WAVE, strict=True)]
    (tmp_path / "records/a.csv").write_text("time,eta\n" + "".join(lines))
    waveform = {"wf_increment": 0.02, "wf_start_time": np.datetime64("2024-04-30T23:59:51.500000")}
    with TdmsWriter(str(tmp_path / "b.tdms")) as writer:
        writer.write_segment([ChannelObject("g", "load", WAVE, waveform)])
    read = read_records(load_campaign(tmp_path).runs[0])
    assert read.by_name["load"].signal.start == approx(1.5)
    assert any("9 h apart" in note for note in read.notes) == (not zone)


def test_the_digitised_cylinder_as_it_stands(tmp_path, outside_data):
    folder = outside_data / "measured/digitised-cylinder"
    settings = f.settings_for(
        0.505,
        {"shape": "cylinder", "diameter": 0.25},
        x=-2.5,
        channels__gauge={"column": 2},
        channels__load={"column": 2, "file": str(folder / "nonbreaking_force.txt")},
    )
    row = f.reduce_runs(tmp_path, settings, {}, f"file\n{folder / 'nonbreaking_wsf.txt'}\n").iloc[0]
    assert (row.period, row.force_x_amplitude, row.CM) == approx((1.22, 30.3, 1.96), rel=0.03)
    assert "resampled" in row.message
