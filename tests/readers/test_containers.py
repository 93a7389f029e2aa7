"""Files of named arrays: each channel on its own clock, under its own name, in its own unit."""

from datetime import timedelta

import h5py
import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from nptdms import ChannelObject, TdmsWriter
from pytest import approx
from scipy.io import netcdf_file, savemat

import container_writers as w
from flumeforce import FlumeforceError, read_record

T = np.arange(200) / 50
ETA, FORCE = np.sin(5 * T), np.cos(5 * T)
CLOCKS = st.tuples(
    st.sampled_from([20.0, 50.0, 128.0, 1000.0]),
    st.sampled_from([0.0, 0.04, 2.5]),
    st.sampled_from([120, 120, 301]),
    st.sampled_from(["vector", "rate", "matrix"]),
)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "record"


def described(record):
    return [(c.name, c.unit, c.sample_rate) for c in record.channels]


def matlab(path, workspace, **options):
    savemat(path, workspace, appendmat=False)
    return read_record(path, **options)


def hdf5(path, datasets, **options):
    with h5py.File(path, "w") as file:
        for name, (values, attributes) in datasets.items():
            file.create_dataset(name, data=values).attrs.update(attributes)
    return read_record(path, **options)


def tdms(path, channels, **options):
    with TdmsWriter(str(path)) as writer:
        writer.write_segment([ChannelObject("g", *channel) for channel in channels])
    return read_record(path, **options)


@pytest.mark.parametrize(
    "write", [getattr(w, name) for name in dir(w) if name.startswith("write_")]
)
@settings(max_examples=12, phases=[Phase.generate])
@given(clocks=st.lists(CLOCKS, min_size=2, max_size=3))
def test_mixed_clocks_are_read_back(tmp_path_factory, write, clocks):
    loggers = [
        w.Logger(name, *clock) for name, clock in zip(("eta", "load", "u"), clocks, strict=False)
    ]
    write(path := tmp_path_factory.mktemp("r") / "record", loggers)
    channels = {channel.name: channel for channel in read_record(path).channels}
    assert set(channels) == {logger.name for logger in loggers}
    for logger in loggers:
        channel = channels[logger.name]
        assert (channel.sample_rate, channel.start) == approx((logger.rate, logger.start), abs=2e-6)
        assert channel.values[: logger.size] == approx(logger.values, abs=1e-7)
        assert np.isnan(channel.values[logger.size :]).all()
    glimpsed = read_record(path, names_only=True).channels
    assert [(c.name, c.position) for c in glimpsed] == [
        (c.name, c.position) for c in channels.values()
    ]


@pytest.mark.parametrize(
    ("stray", "rate"),
    [
        ({"T": 18 + np.sqrt(T) / 100, "t": T}, 50),
        ({"T": 18 + np.sqrt(T) / 100}, None),
        ({"T": T}, 50),
        ({"rate": 0.3}, None),
        ({"rate": 30.0, "t": T}, 50),
        ({"pump": {"rate": 30.0}}, None),
        ({"time": [2024.0, 5, 1, 10, 0, 0], "gains": [1.0, 2, 3], "fs": 50}, 50),
        ({"meta": {"Fs": "0.05 kHz"}}, 50),
        ({"dt": 0.02}, 50),
        ({"tvec": T}, 50),
        ({"other": {"t": T / 2, "u": FORCE}}, None),
    ],
    ids=str,
)
def test_only_a_clock_is_a_clock(path, stray, rate):
    record = matlab(path, {"eta": ETA} | stray)
    assert described(record)[0] == ("eta", None, rate)
    assert "gains" not in [c.name for c in record.channels]


def test_a_bare_rate_is_told_and_yields_to_the_user(path):
    assert "100 Hz" in matlab(path, {"eta": ETA, "rate": 100}).notes[0]
    assert read_record(path, sample_rate=50).sample_rate == 50


def test_two_clocks_in_one_group_wait_for_the_user(path):
    record = matlab(path, {"t1": T, "t2": T + 0.04, "wg1": ETA, "wg2": FORCE}, sample_rate=50)
    assert record.sample_rate is None
    assert "t1, t2" in record.channels[0].rate_doubt
    assert read_record(path, time_column="t2").channels[0].start == approx(0.04)
    with pytest.raises(FlumeforceError, match="one of: t1, t2"):
        read_record(path, time_column="t3")


def cells(*items):
    array = np.empty(len(items), object)
    array[:] = items
    return array


@pytest.mark.parametrize("version", [5, 7.3])
@pytest.mark.parametrize(
    "workspace",
    [
        {
            "ch": [
                {"name": "eta", "unit": "cm", "data": ETA},
                {"name": "F", "unit": "N", "data": FORCE},
            ],
            "fs": 50,
        },
        {"data": [T, ETA, FORCE], "names": ["time", "eta", "F"], "units": ["s", "cm", "N"]},
        {"data": np.c_[T, ETA, FORCE], "colheaders": ["t [s]", "eta [cm]", "F [N]"]},
        {"t": T, "eta": ETA, "F": FORCE, "eta_unit": "cm", "F_unit": "N"},
        {
            "File_Header": {"SampleFrequency": "50,00"},
            **{f"Channel_{i}_Data": v for i, v in enumerate((T, ETA, FORCE), start=1)},
            "Channel_1_Header": {"SignalName": "Time  1 - default sample rate", "Unit": "s"},
            "Channel_2_Header": {"SignalName": "eta", "Unit": "cm"},
            "Channel_3_Header": {"SignalName": "F", "Unit": "N"},
        },
    ],
    ids=["struct array", "cells", "matrix", "flat", "catman"],
)
def test_matlab_names_and_units(path, workspace, version):
    if version == 5:
        savemat(
            path, {k: cells(*v) if isinstance(v, list) else v for k, v in workspace.items()}, False
        )
    else:
        w.save_matlab_73(path, workspace)
    record = read_record(path)
    assert set(described(record)) == {("eta", "cm", 50), ("F", "N", 50)}
    assert record.matching("F")[0].values == approx(FORCE)


@pytest.mark.parametrize(
    "log",
    [np.c_[T, ETA].astype(object), np.rec.fromarrays([T, ETA], names="t,log")],
    ids=["cells", "structs"],
)
def test_a_cell_or_a_struct_for_each_sample(path, log):
    record = matlab(path, {"log": log})
    assert described(record) == [("log", None, 50)]
    assert record.channels[0].values == approx(ETA)


def test_names_that_were_released_still_find_their_columns(path):
    record = matlab(path, {"wp": np.c_[T, ETA], "a": {"F": ETA}, "b": {"F": FORCE}})
    assert [c.name for c in record.channels] == ["wp", "a.F", "b.F"]
    assert [record.matching(name)[0].position for name in ("wp_2", "b.F", "b/F")] == [2, 4, 4]


@pytest.mark.parametrize(
    ("time", "unit", "clock"),
    [
        (739373.5 + T / 86400, "", 43200),
        (T / 86400, "days", None),
        (T + 30, "seconds since 2024-03-01 10:00:00", 36030),
        (T, "seconds since 2024-03-01T10:00:00+09:00", 3600),
        (27000.25 + T / 86400, "days since 1950-01-01", 21600),
        (T, "seconds since 1970-01-01 00:00:00", None),
        (1714557600 + T, "", 36000),
        (1714557600_000 + 1000 * T, "", 36000),
        (np.array([f"2024-05-01 10:00:{t:05.2f}" for t in T], "S"), "", 36000),
    ],
    ids=range(9),
)
def test_time_as_it_is_written(path, time, unit, clock):
    (channel,) = hdf5(path, {"time": (time, {"units": unit}), "eta": (ETA, {})}).channels
    assert (channel.sample_rate, channel.start) == (50, 0)
    assert channel.clock_start == (clock and approx(clock, abs=1e-4))


@pytest.mark.parametrize("key", ["Units", "UNIT", "unit_string", "yunit", "Engineering Units"])
def test_unit_attributes(path, key):
    record = hdf5(path, {"WG x=0.5": (ETA, {key: np.array([b"cm"]), "delta": 0.02})})
    assert described(record) == [("WG x=0.5", "cm", 50)]


@pytest.mark.parametrize("version", [3, 4])
def test_netcdf_packing(path, version):
    stored = np.round((FORCE - 0.5) * 1e4).astype("i2")
    stored[[3, 4, 5]] = -32000, -31000, 30000
    attributes = {
        "scale_factor": np.float32(1e-4),
        "add_offset": 0.5,
        "_FillValue": np.int16(-32000),
        "missing_value": np.int16(-31000),
        "valid_max": np.int16(20000),
        "units": "N",
    }
    if version == 4:
        hdf5(path, {"F": (stored, attributes | {"fs": 50})})
    else:
        with netcdf_file(path, "w") as file:
            file.sample_rate = 50
            file.createDimension("n", None)
            variable = file.createVariable("F", "h", ("n",))
            variable[:] = stored
            for key, value in attributes.items():
                setattr(variable, key, value)
    record, expected = read_record(path), FORCE.copy()
    expected[3:6] = np.nan
    assert described(record) == [("F", "N", 50)]
    np.testing.assert_allclose(record.channels[0].values, expected, atol=1e-4)


@pytest.mark.parametrize("scale", ["see the log", 0.0, [1.0, 2.0]])
def test_a_packing_that_cannot_be_applied_is_refused(path, scale):
    with pytest.raises(FlumeforceError, match="cannot be applied"):
        hdf5(path, {"F": (FORCE, {"scale_factor": scale})})


def test_a_scale_of_no_standard_is_told(path):
    assert not hdf5(path, {"F": (FORCE, {"gain": 1.0})}).notes
    assert "not applied" in hdf5(path, {"F": (FORCE, {"gain": 2.5})}).notes[0]


def test_tdms_scales(path):
    scale = {
        "NI_Number_Of_Scales": 1,
        "NI_Scale[0]_Linear_Slope": 2.0,
        "NI_Scale[0]_Linear_Y_Intercept": 1.0,
    }
    record = tdms(path, [("F", FORCE, scale | {"NI_Scale[0]_Scale_Type": "Linear"})])
    assert record.channels[0].values == approx(2 * FORCE + 1)
    with pytest.raises(FlumeforceError, match=r"Reciprocal.*cannot be applied"):
        tdms(path, [("F", FORCE, scale | {"NI_Scale[0]_Scale_Type": "Reciprocal"})])


def test_tdms_names_stay_whole_in_any_code_page(path):
    names = ["Dev1/ai0", "Cell 4040. 1", "AAAA", "BBBB"]
    tdms(path, [(name, ETA, {"wf_increment": 0.02, "unit_string": "N"}) for name in names])
    content = path.read_bytes().replace(b"AAAA", "波高".encode("cp932"))
    path.write_bytes(content.replace(b"BBBB", "荷重".encode("cp932")))
    assert [c.name for c in read_record(path).channels] == [*names[:2], "波高", "荷重"]


def test_a_spectrum_is_no_time_series(path):
    record = tdms(
        path, [("F", FORCE, {"wf_increment": 0.5, "wf_xunit_string": "Hz"})], sample_rate=50
    )
    assert record.sample_rate is None
    assert "not time" in record.channels[0].rate_doubt


@pytest.mark.parametrize(
    ("index", "clock"),
    [
        (pd.date_range("2024-05-01 10:00", periods=200, freq="20ms", tz="Asia/Tokyo"), 3600),
        (pd.to_timedelta(T, "s"), None),
        (pd.Index(T), None),
    ],
    ids=["zoned", "duration", "seconds"],
)
def test_parquet_from_pandas(path, index, clock):
    pd.DataFrame({"eta [cm]": ETA, "note": "ok"}, index=index).to_parquet(path)
    record = read_record(path)
    assert (described(record), record.channels[0].clock_start) == ([("eta", "cm", 50)], clock)


def test_pickles_are_not_loaded(path):
    with path.open("wb") as file:
        np.savez(file, eta=ETA, fs=50, extra=np.array({"a": 1}))
    record = read_record(path)
    assert described(record) == [("eta", None, 50)]
    assert "pickled" in record.notes[0]


@pytest.mark.parametrize(
    "time",
    [
        lambda t: timedelta(seconds=t),
        lambda t: timedelta(days=1, seconds=t),
        lambda t: t if t % 1 == 0 else str(t).replace(".", ","),
    ],
    ids=["duration", "over a day", "comma text"],
)
def test_workbook_times(path, time):
    book = openpyxl.Workbook()
    for row in (["Time", "eta"], *zip(map(time, T.tolist()), ETA.tolist(), strict=True)):
        book.active.append(row)
    book.save(path)
    assert described(read_record(path)) == [("eta", None, 50)]
