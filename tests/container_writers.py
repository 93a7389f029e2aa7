"""Loggers with their own clocks, written into each kind of container."""

from typing import NamedTuple

import h5py
import numpy as np
from nptdms import ChannelObject, GroupObject, TdmsWriter
from scipy.io import netcdf_file, savemat


class Logger(NamedTuple):
    name: str
    rate: float
    start: float
    size: int
    clock: str  # "vector", "rate" or "matrix"

    @property
    def t(self):
        return self.start + np.arange(self.size) / self.rate

    @property
    def values(self):
        return np.sin(5 * self.t + len(self.name))


def as_structs(loggers):
    def struct(logger):
        if logger.clock == "matrix":
            return {logger.name: np.c_[logger.t, logger.values]}
        clock = (
            {"t": logger.t} if logger.clock == "vector" else {"fs": logger.rate, "t0": logger.start}
        )
        return {logger.name: logger.values, **clock}

    return {"fs": 7.0} | {f"logger{i}": struct(logger) for i, logger in enumerate(loggers)}


def write_matlab(path, loggers):
    savemat(path, as_structs(loggers), appendmat=False, do_compression=True)


def write_matlab_73(path, loggers):
    save_matlab_73(path, as_structs(loggers))


def save_matlab_73(path, workspace):
    """Transposed, with text as 16-bit codes, and cells and struct arrays as references."""

    def refer(values):
        store = file.require_group("#refs#")
        return np.array([[put(store, str(len(store)), v).ref] for v in values], h5py.ref_dtype)

    def put(group, name, value):
        if isinstance(value, dict):
            item, kind = group.create_group(name), "struct"
            for key, inner in value.items():
                put(item, key, inner)
        elif isinstance(value, list) and isinstance(value[0], dict):
            item, kind = group.create_group(name), "struct"
            for key in value[0]:
                item[key] = refer([element[key] for element in value])
        elif isinstance(value, list):
            item, kind = group.create_dataset(name, data=refer(value)), "cell"
        elif isinstance(value, str):
            item, kind = (
                group.create_dataset(name, data=[[ord(c)] for c in value], dtype="u2"),
                "char",
            )
        else:
            item, kind = group.create_dataset(name, data=np.atleast_2d(value).T), "double"
        item.attrs["MATLAB_class"] = np.bytes_(kind)
        return item

    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in workspace.items():
            put(file, name, value)
    with path.open("r+b") as raw:
        raw.write(b"MATLAB 7.3 MAT-file")


def write_hdf5(path, loggers):
    with h5py.File(path, "w") as file:
        file.attrs["fs"] = 7.0
        for i, logger in enumerate(loggers):
            group = file.create_group(f"logger{i}")
            is_matrix = logger.clock == "matrix"
            group[f"data/{logger.name}"] = (
                np.c_[logger.t, logger.values] if is_matrix else logger.values
            )
            if logger.clock == "vector":
                group["Time"] = 1000 * logger.t
                group["Time"].attrs["Units"] = "ms"
            elif logger.clock == "rate":
                group.attrs.update({"SampleRate": logger.rate, "t0": logger.start})


def write_tdms(path, loggers):
    objects = []
    for i, logger in enumerate(loggers):
        group, waveform = f"logger {i}", {"wf_increment": 1.0}
        objects.append(GroupObject(group))
        if logger.clock == "rate":
            waveform = {
                "wf_increment": 1000 / logger.rate,
                "wf_start_offset": 1000 * logger.start,
                "wf_xunit_string": "ms",
            }
        elif logger.clock == "vector":
            objects.append(ChannelObject(group, "Time", logger.t, waveform))
        else:
            stamps = np.datetime64("1904-01-01", "us") + np.round(1e6 * logger.t).astype("m8[us]")
            objects.append(ChannelObject(group, "Stamp", stamps))
        objects.append(ChannelObject(group, logger.name, logger.values, waveform))
    with TdmsWriter(str(path)) as writer:
        writer.write_segment(objects)


def write_netcdf3(path, loggers):
    with netcdf_file(path, "w") as file:
        for i, logger in enumerate(loggers):
            file.createDimension(f"axis{i}", logger.size)
            time = file.createVariable(f"axis{i}", "d", (f"axis{i}",))
            time[:], time.units = logger.t, "seconds"
            file.createVariable(logger.name, "d", (f"axis{i}",))[:] = logger.values


def write_netcdf4(path, loggers):
    with h5py.File(path, "w") as file:
        for i, logger in enumerate(loggers):
            file[f"time{i}"], file[logger.name] = logger.t, logger.values
            file[f"time{i}"].make_scale()
            file[logger.name].dims[0].attach_scale(file[f"time{i}"])


def write_npz(path, loggers):
    arrays = {}
    for logger in loggers:
        if logger.clock == "matrix":
            arrays[logger.name] = np.array([logger.t, logger.values])
        elif logger.clock == "vector":
            arrays |= {logger.name: logger.values, f"t_{logger.name}": logger.t}
        else:
            arrays |= {
                logger.name: logger.values,
                f"fs_{logger.name}": logger.rate,
                f"{logger.name}_t0": logger.start,
            }
    with path.open("wb") as file:
        np.savez_compressed(file, **arrays)


def side_by_side(loggers):
    import pandas as pd

    columns = {}
    for i, logger in enumerate(loggers):
        columns |= {f"Time {i}": pd.Series(logger.t), logger.name: pd.Series(logger.values)}
    return pd.DataFrame(columns)


def write_parquet(path, loggers):
    side_by_side(loggers).to_parquet(path)


def write_workbook(path, loggers):
    with path.open("wb") as file:
        side_by_side(loggers).to_excel(file, index=False, engine="xlsxwriter")


def write_lvm(path, loggers):
    """With an X column, where the first channel has the most samples."""
    x_column = loggers[0].clock == "vector" and loggers[0].size == max(g.size for g in loggers)

    def row(key, cells):
        return "\t".join([key, *map(str, cells)])

    lines = [
        "LabVIEW Measurement\t",
        row("X0", [logger.start for logger in loggers]),
        row("Delta_X", [1 / logger.rate for logger in loggers]),
        "***End_of_Header***",
        row("X_Value", [*(logger.name for logger in loggers), "Comment"]),
    ]
    table = side_by_side(loggers).map(lambda v: "" if np.isnan(v) else f"{v:.8f}")
    for cells in table.to_numpy():
        lines.append(row(cells[0] if x_column else "", cells[1::2]))
    path.write_text("\n".join(lines) + "\n")
