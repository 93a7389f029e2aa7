"""Made-up files laid out like other exports of the same makers."""

import numpy as np
import pytest

from flumeforce import read_record

SIDE = ["Record Length,1.2e2", "Sample Interval,1e-2", "Source,CH1", "Vertical Units,V"] + [
    ","
] * 116
# name: header, a row from (i, time, a, b), and the channels' names and units
LAYOUTS = {
    "graphtec": (
        'Vendor,"GRAPHTEC Corporation"\nSampling interval,10ms\nData\n'
        "Number,Date&Time,ms,CH1,CH2,Alarm1-10\nNO.,Time,ms,V,degC,A1234567890\n",
        lambda i, t, a, b: f"{i + 1},2024/01/05 10:00:{i // 100:02d},{i % 100 * 10},{a},{b},LLLL",
        [("CH1", "V"), ("CH2", "degC")],
    ),
    "yokogawa without time": (
        '"TraceName","CH1","CH2"\n"VUnit","V","N"\n"SampleRate",100.0,100.0\n"HOffset",0,0\n\n',
        lambda i, t, a, b: f",{a},{b},",
        [("CH1", "V"), ("CH2", "N")],
    ),
    "labview with a clock for each": (
        "LabVIEW Measurement\t\nY_Unit_Label\tVolts\t\tN\t\nDelta_X\t0,01\t\t0,01\t\n"
        "***End_of_Header***\nX_Value\tA\tX_Value\tB\tComment\n",
        lambda i, t, a, b: f"{t}\t{a}\t{t}\t{b}".replace(".", ","),
        [("A", "Volts"), ("B", "N")],
    ),
    "campbell": (
        '"TOA5","a","CR3000"\n"TIMESTAMP","RECORD","eta","F"\n"TS","RN","m",""\n"","","Smp","Smp"\n',
        lambda i, t, a, b: f'"2024-04-06 13:30:0{t}",{i},{a},{b}',
        [("eta", "m"), ("F", None)],
    ),
    "picoscope over range": (
        "Time;Channel A;Channel B\n(s);(mV);(V)\n\n",
        lambda i, t, a, b: f"{t};{a};{b if i != 7 else '∞'}".replace(".", ","),
        [("Channel A", "mV"), ("Channel B", "V")],
    ),
    "rigol": (
        "X,CH1,Start,Increment,\nSequence,Volt,-1e-2,1e-2\n",
        lambda i, t, a, b: f"{i},{a},",
        [("CH1", "Volt")],
    ),
    "tektronix side by side": (
        "",
        lambda i, t, a, b: f"{SIDE[i]},,{t},{a},,{SIDE[i].replace('CH1', 'CH2')},,{t},{b},",
        [("CH1", "V"), ("CH2", "V")],
    ),
    "time last": ("eta,F,t\n", lambda i, t, a, b: f"{a},{b},{t}", [("eta", None), ("F", None)]),
    "commented header": (
        "# flume 3\n# fs = 100 Hz\n# eta [m]   Force X [N]\n",
        lambda i, t, a, b: f"  {a}   {b}",
        [("eta", "m"), ("Force X", "N")],
    ),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layout(tmp_path, name):
    header, row, channels = LAYOUTS[name]
    rows = [row(i, f"{i / 100:.2f}", f"{np.sin(i):.4f}", f"{np.cos(i):.4f}") for i in range(120)]
    (tmp_path / "record").write_text(header + "\n".join(rows) + "\n", "utf-8")
    record = read_record(tmp_path / "record")
    assert [(c.name, c.unit) for c in record.channels] == channels
    assert record.sample_rate == 100
    assert record.channels[0].values == pytest.approx(np.sin(np.arange(120)), abs=1e-4)


@pytest.mark.parametrize("first", [lambda i: 18 + i // 400 / 100, lambda i: np.sin(i / 700)])
@pytest.mark.parametrize("name", ["T", "level"])
def test_a_slowly_rising_signal_is_not_time(tmp_path, name, first):
    rows = [f"{first(i):.5f},{np.cos(i):.4f}" for i in range(3000)]
    (tmp_path / "record").write_text("\n".join([f"{name},F", *rows]))
    record = read_record(tmp_path / "record")
    assert ([c.name for c in record.channels], record.sample_rate) == ([name, "F"], None)
