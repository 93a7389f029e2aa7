"""Small files written here, in the forms that loggers, spreadsheets and people give them."""

import h5py
import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from nptdms import ChannelObject, TdmsWriter
from scipy.io import savemat

from flumeforce import FlumeforceError, read_record


def read(tmp_path, text, encoding="utf-8", **settings):
    (tmp_path / "record").write_bytes(text.encode(encoding))
    return read_record(tmp_path / "record", **settings)


def rows(count=30, time=lambda i: f"{i / 100:.2f}"):
    return [f"{time(i)},{np.sin(i):.4f},{np.cos(i):.4f}" for i in range(count)]


SCRIPTS = {
    "utf-8": "水位",
    "utf-8-sig": "Höhe",
    "utf-16": "파고",
    "utf-16-le": "eta",
    "cp932": "波高計",
    "cp949": "파고계",
    "cp1252": "Höhe",
}


@given(
    encoding=st.sampled_from(list(SCRIPTS)),
    marks=st.sampled_from([",.", ";.", ";,", "\t.", "\t,", " ."]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    title=st.sampled_from([[], ["Flume test 12", ""], ["Operator: A", "Gain: 2.5"]]),
    footer=st.sampled_from([[], ["", "End of data"]]),
    units_row=st.booleans(),
    trailing=st.booleans(),
    count=st.integers(5, 400),
)
def test_any_spelling_reads_the_same(
    tmp_path_factory, encoding, marks, newline, title, footer, units_row, trailing, count
):
    name = SCRIPTS[encoding]
    head = [f"Time,{name},F", "s,cm,N"] if units_row else [f"Time[s],{name}[cm],F[N]"]
    table = [
        (line + "," * trailing).translate(str.maketrans(",.", marks)) for line in head + rows(count)
    ]
    record = read(
        tmp_path_factory.mktemp("r"), newline.join(title + table + footer) + newline, encoding
    )
    assert [(c.name, c.unit, c.position) for c in record.channels] == [
        (name, "cm", 2),
        ("F", "N", 3),
    ]
    assert record.sample_rate == 100
    assert record.channels[0].values == pytest.approx(np.sin(np.arange(count)), abs=1e-4)


@pytest.mark.parametrize(
    ("heading", "time", "rate"),
    [
        ("t [ms]", lambda i: 5 * i, 200),
        ("time", lambda i: f"{i / 256:.3f}", 256),
        ("time", lambda i: f"{i / 800:.3f}", 800),
        ("time", lambda i: f"{i / 200:.2f}", 200),
        ("time", lambda i: f"{np.float32(5000 + i / 200):.9g}", 200),
        (
            "Date",
            lambda i: (
                f"01/02/2024 23:59:{55 + i / 100:06.3f}"
                if i < 500
                else f"02/02/2024 00:00:{i / 100 - 5:06.3f}"
            ),
            100,
        ),
        ("Clock", lambda i: f"10:15:{(i + 7) // 50:02d}", 50),
        ("Date", lambda i: f"{45356.5 + i / 864000:.10f}", 10),
        ("No.", lambda i: i + 1, None),
        ("time", lambda i: 10 * i, None),
    ],
)
def test_time_columns(tmp_path, heading, time, rate):
    record = read(tmp_path, "\n".join([f"{heading},a,b", *rows(2000, time)]))
    assert (record.sample_rate, record.n_samples) == (rate, 2000)
    assert [c.name for c in record.channels] == ["a", "b"]


@pytest.mark.parametrize("quote", ['"', ""])
def test_kyowa_header(tmp_path, quote):
    head = {
        "ID番号": "PCD-400A", "タイトル": "", "試験日時": "2024/05/01,10:00:00", "測定CH数": "2",
        "デジタル入力": "OFF", "サンプリング周波数(Hz)": "100", "集録データ数/CH": "9999",
        "測定時間(sec)": "0.3", "CH名称": "波高,", "CH No": "CH1,CH2", "レンジ": "2000,2000",
        "校正係数": "1.0,0.5", "オフセット": "0,0", "単位": "cm,με",
    }  # fmt: skip
    lines = [f"{quote}{key}{quote},{value}" for key, value in head.items()]
    record = read(tmp_path, "\r\n".join(lines + rows()), "cp932")
    assert [(c.name, c.unit) for c in record.channels] == [("波高", "cm"), ("CH2", "με")]
    assert (record.n_samples, record.sample_rate) == (30, 100)


def test_grouped_thousands(tmp_path):
    record = read(tmp_path, "t;F\n0,00;1 500,25\n0,01;-1 499,50\n0,02;980,75\n")
    assert record.channels[0].values.tolist() == [1500.25, -1499.5, 980.75]


def test_missing_rows_and_marks_keep_their_place(tmp_path):
    lines = rows(100)
    lines[5], lines[8] = "0.05,NaN,1", "0.08,+OVER,1"
    del lines[50:52]
    channel = read(tmp_path, "\n".join(["time,a,b", *lines])).channels[0]
    assert np.flatnonzero(np.isnan(channel.values)).tolist() == [5, 50, 51]
    assert np.isinf(channel.values[8])
    assert (channel.values[99], channel.place_of(99)) == (
        pytest.approx(np.sin(99), abs=1e-4),
        "line 99",
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("a,b\n", "no rows of numbers"),
        ("\n".join(["time,a,b", *rows(), *rows()]), "backwards on line 32"),
        ("\n".join(["time,a,b", *rows()[:9], "0.09,1x2,3", *rows()[10:]]), "line 11"),
        ("\n".join(["time,a,b", *rows(300)[:200], "2.00,1,2,3", *rows(300)[201:]]), "line 202"),
        ("time,a\nabout 0.0,1.5\n0.1,1.6\n0.2,1.7\n0.3,1.8\n", "line 2"),
        ("time,a\n0.0 s,1.5\n0.1 s,1.6\n", "without their unit"),
        ("time,a\n0 s,1.5\n0.1 s,1.6\n0.2 s,1.7\n", "without their unit"),
        ("time,a,b\n0.0,(1.5),2\n0.1,(1.6),3\n0.2,(0.4),3\n", "line 2.*brackets"),
        ("a;b\n1,234;2,345\n1,235;2,346\n", "record.decimal"),
        ("t,a\n0,00,1,50\n0,01,1,05\n0,02,1,25\n", "record.decimal"),
        (",".join("1" * 2000) + "\n", "1024 columns"),
    ],
    ids=range(12),
)
def test_what_cannot_be_read_is_named(tmp_path, text, message):
    with pytest.raises(FlumeforceError, match=message):
        read(tmp_path, text)


@given(
    st.binary(max_size=200) | st.text('0123456789,.;:-+e\n\t "ta[]#', max_size=200).map(str.encode)
)
def test_rubbish_is_read_or_refused_but_never_crashes(tmp_path_factory, content):
    path = tmp_path_factory.mktemp("r") / "record"
    path.write_bytes(content)
    try:
        said = str(read_record(path).summary())
    except FlumeforceError as problem:
        said = str(problem)
    assert said.startswith(("record ", "{'n_samples'"))


def write_workbook(path, t, eta):
    book = openpyxl.Workbook()
    for row in (["Test 1"], [], ["Time (s)", "eta"], *zip(t.tolist(), eta.tolist(), strict=True)):
        book.active.append(row)
    book.save(path)


def write_hdf5(path, t, eta, **layout):
    with h5py.File(path, "w", **layout) as file:
        file["t"], file["eta"] = t[None], eta[None]


def write_matlab_73(path, t, eta):
    write_hdf5(path, t, eta, userblock_size=512)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")


def write_tdms(path, t, eta):
    with TdmsWriter(str(path)) as writer:
        fast = ChannelObject("g", "load", np.ones(7), {"wf_increment": 0.001})
        writer.write_segment([ChannelObject("g", "eta", eta, {"wf_increment": t[1]}), fast])


@pytest.mark.parametrize(
    "write",
    [
        write_workbook,
        write_hdf5,
        write_matlab_73,
        write_tdms,
        lambda p, t, eta: savemat(p, {"s": {"eta": eta, "fs": 50}}),
    ],
)
def test_containers_and_their_damaged_copies(tmp_path, write):
    t, path = np.arange(200) / 50, tmp_path / "record.x"
    write(path, t, np.sin(t))
    channel = read_record(path).channels[0]
    assert (channel.name, channel.sample_rate) == ("eta", 50)
    assert channel.values == pytest.approx(np.sin(t))
    path.write_bytes(path.read_bytes()[:140])
    with pytest.raises(FlumeforceError, match=r"record\.x"):
        read_record(path)
