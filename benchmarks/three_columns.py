"""SIMULATED campaigns whose records hold the time, one gauge and one load.

The flume is closed, its walls damp the waves, and its reflection is left to the intervals.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from flumeforce.simulation.mark import MARK_PLACEHOLDER
from long_record import DEPTH, DIAMETER, GAUGES, channels_of
from timing import python

SETTINGS = f"""
[water]
depth = {DEPTH}
width = 0.6
[flume]
return_current = true
[body]
shape = "cylinder"
diameter = {DIAMETER}
[channels.gauge]
measures = "elevation"
column = "CH1"
gain = 2.5
unit = "cm"
x = {GAUGES["c"]}
[channels.load]
measures = "force_x"
column = "CH2"
gain = 0.1
unit = "kgf"
"""


def regular(folder: Path, runs: int, duration: float, rate: float = 100) -> Path:
    folder.mkdir(exist_ok=True)
    recipe = (
        f"CD = 1.2\nCM = 1.8\nfree_harmonic = 0.03\nsample_rate = {rate}\nduration = {duration}"
    )
    (folder / "campaign.toml").write_text(f"{SETTINGS}[simulation]\n{recipe}\n")
    rows = [f"r{i},records/r{i}.csv,{1 + i % 5 / 5},{0.03 + i % 90 / 1000}\n" for i in range(runs)]
    header = "run,file,simulation.period,simulation.height\n"
    (folder / "runs.csv").write_text(header + "".join(rows))
    python("-m", "flumeforce", "simulate", folder)
    return folder


def irregular(folder: Path, runs: int, duration: float, rate: float) -> Path:
    (folder / "records").mkdir(parents=True)
    (folder / "campaign.toml").write_text(f'kind = "irregular"\n{SETTINGS}')
    for seed in range(runs):
        _write(folder / f"records/r{seed}.csv", _table("irregular", duration, rate, seed))
    return folder


def stamped(folder: Path, rows: int, *, stamps: bool) -> Path:
    """One regular run at 100 Hz, whose time is in seconds or in clock stamps."""
    (folder / "records").mkdir(parents=True)
    (folder / "campaign.toml").write_text(SETTINGS)
    table = _table("regular", rows / 100, 100, 0)
    if stamps:
        times = np.datetime64("2026-03-02T09:00:00.000") + 10 * np.arange(rows)
        table["time"] = times.astype(str)
    _write(folder / "records/r.csv", table)
    return folder


def _table(kind: str, duration: float, rate: float, seed: int) -> pd.DataFrame:
    size = round(duration * rate)
    series = channels_of(kind, size, rate, seed)
    columns = {"CH1": series["c"] / 0.025, "CH2": series["fx"] / 0.980665}
    return pd.DataFrame({"time": np.arange(size) / rate} | columns).round(5)


def _write(path: Path, table: pd.DataFrame) -> None:
    path.write_text(f"# {MARK_PLACEHOLDER}\n{table.to_csv(index=False)}")
