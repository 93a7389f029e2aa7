"""Small files that declare far more than they hold are refused before anything is allocated."""

import struct
import tracemalloc
import zipfile
import zlib

import h5py
import numpy as np
import pyarrow as pa
import pytest
import xlsxwriter
from pyarrow import parquet

import container_writers as w
from flumeforce import FlumeforceError, read_record
from flumeforce.readers import limits


def hdf5(path):
    with h5py.File(path, "w") as file:
        for i in range(20):
            file.create_dataset(f"a{i}", (10**7,), "f8", chunks=(10**6,))


def workbook(path):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, range(100))
        sheet.write(40_000, 700, "x")


def npz(path):
    with zipfile.ZipFile(path, "w") as archive:
        for i in range(20):
            with archive.open(f"a{i}.npy", "w") as member:
                header = {"descr": "<f8", "fortran_order": False, "shape": (10**7,)}
                np.lib.format.write_array_header_1_0(member, header)


def matlab(path):
    packed = zlib.compress(struct.pack("<II", 14, 10**8) + bytes(100))
    head = b"MATLAB 5.0 MAT-file".ljust(124) + b"\0\1IM"
    path.write_bytes(head + 20 * (struct.pack("<II", 15, len(packed)) + packed))


def many_rows(path):
    table = pa.table({f"c{i}": pa.nulls(10**6, pa.int8()) for i in range(160)})
    parquet.write_table(table, path)


@pytest.mark.parametrize("write", [hdf5, workbook, npz, matlab, many_rows])
def test_declared_sizes_count_in_total(tmp_path, write):
    write(tmp_path / "record")
    tracemalloc.start()
    try:
        with pytest.raises(FlumeforceError, match=r"record .* more than .*000,000"):
            read_record(tmp_path / "record")
        assert tracemalloc.get_traced_memory()[1] < 70e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("write", [w.write_tdms, w.write_netcdf3, w.write_matlab_73])
def test_the_limit_holds_for_what_is_really_there(tmp_path, monkeypatch, write):
    write(tmp_path / "record", [w.Logger(name, 50, 0, 300, "vector") for name in "ab"])
    monkeypatch.setattr(limits, "MOST_VALUES", 1000)
    with pytest.raises(FlumeforceError, match=r"declares 1,20\d values"):
        read_record(tmp_path / "record")
