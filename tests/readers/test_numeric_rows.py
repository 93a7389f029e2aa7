"""Files that begin as plain numbers take a quicker parser, which must miss nothing further down."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from flumeforce import FlumeforceError, read_record

SIZES = pytest.mark.parametrize("count", [600, 20_000])  # one for each parser


def write(folder, count, changed, delimiter=",", newline="\n"):
    rows = [f"{i / 100:.2f},{np.sin(i):.4f},{i % 7}" for i in range(count)]
    rows[500] = changed
    text = newline.join(["time [s],a,b", *rows, ""]).replace(",", delimiter)
    (folder / "record").write_bytes(text.encode())
    return folder / "record"


@SIZES
@pytest.mark.parametrize(
    ("cell", "value"),
    [("1.5", 1.5), (" +1.5E0", 1.5), ('"1.5"', 1.5), ("1.5D0", 1.5), ("−1.5", -1.5), ("", np.nan),
     ("NaN", np.nan), ("#N/A", np.nan), ("inf", np.inf), ("OVER", np.inf)],
)  # fmt: skip
def test_a_late_cell_in_another_spelling(tmp_path, count, cell, value):
    a, b = read_record(write(tmp_path, count, f"5.00,{cell},3")).channels
    expected = np.sin(np.arange(count)).round(4)
    expected[500] = value
    np.testing.assert_allclose(a.values, expected, atol=1e-12)
    assert b.values.tolist() == [i % 7 for i in range(count)]


@SIZES
@pytest.mark.parametrize(
    "row", ["5.00,1.5x,3", "5.00,1_5,3", "5.00,0x1A,3", "5.00,True,3", "5.00,1,5,3", "4.00,1.5,3"]
)
def test_a_late_fault_is_refused_with_its_line(tmp_path, count, row):
    with pytest.raises(FlumeforceError, match="line 502"):
        read_record(write(tmp_path, count, row))


@given(
    count=st.sampled_from([600, 20_000]),
    delimiter=st.sampled_from([",", ", ", ";", "\t", "  "]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    remark=st.sampled_from([[], [""], ["# paused"]]),
)
def test_lines_are_counted_past_remarks(tmp_path_factory, count, delimiter, newline, remark):
    row = newline.join([*remark, "5.00,1.5,3"])
    record = read_record(write(tmp_path_factory.mktemp("r"), count, row, delimiter, newline))
    a = record.channels[0]
    assert (record.n_samples, record.sample_rate, a.values[500]) == (count, 100, 1.5)
    assert a.place_of(500) == f"line {502 + len(remark)}"
