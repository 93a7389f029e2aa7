"""Whole campaigns through the command line: time, scaling and memory. The records are simulated."""

import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

from long_record import write_campaign
from three_columns import irregular, regular, stamped
from timing import python, seconds, show

ROOT = Path(__file__).parents[1]
READING = """import sys, pathlib, h5py, pandas
for path in pathlib.Path(sys.argv[1]).glob('records/*'):
    pandas.read_csv(path, skiprows=1)"""
PEAK_MEMORY = """import resource, subprocess, sys
subprocess.run([sys.executable, '-m', 'flumeforce', *sys.argv[1:]], check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"""


def reduce(folder, until="summarize"):
    return partial(python, "-m", "flumeforce", until, folder, "--out", folder / "out")


def clean(*folders):
    for folder in folders:
        shutil.rmtree(folder / "out", ignore_errors=True)


def against_reading(scratch):
    for work, folder, goal in (
        ("90 runs of 3,000 samples", regular(scratch / "short", 90, 30), 3.5),
        ("16 runs of 500,000 samples at 2 kHz", regular(scratch / "fast", 16, 250, 2000), 2.0),
        ("16 runs of 500,000 samples at 100 Hz", regular(scratch / "long", 16, 5000), 2.5),
        ("8 irregular runs of 20 minutes at 200 Hz", irregular(scratch / "sea", 8, 1200, 200), 4),
    ):
        bare = partial(python, "-c", READING, folder)
        reading, ours = seconds(bare, reduce(folder), repeats=7, before=partial(clean, folder))
        figure = f"{ours:.2f} s, {ours / reading:.1f} times reading"
        show(work, figure, f"{goal} times", ours <= goal * reading)


def clock_stamps(scratch):
    folders = [stamped(scratch / f"t{own}", 2 * 10**6, stamps=own) for own in (False, True)]
    ingest = [reduce(folder, "ingest") for folder in folders]
    plain, ours = seconds(*ingest, before=partial(clean, *folders))
    clean(*folders)
    small, large = (peak_gigabytes("ingest", folder) for folder in folders)
    figure = f"{ours / plain:.1f} times the time, {large / small:.1f} times the memory"
    show(
        "2 million rows with clock stamps", figure, "2 times", max(ours / plain, large / small) <= 2
    )


def peak_gigabytes(command, folder):
    peak = int(python("-c", PEAK_MEMORY, command, folder, "--out", folder / "out").split()[-1])
    return peak * (1 if sys.platform == "darwin" else 1024) / 1e9


def everyday(scratch):
    folder = regular(scratch / "everyday", 91, 30)
    rows = (folder / "runs.csv").read_text().splitlines(keepends=True)

    def ninety_runs():
        (folder / "runs.csv").write_text("".join(rows[:-1]))
        reduce(folder)()

    def add_a_run():
        (folder / "runs.csv").write_text("".join(rows))
        reduce(folder)()

    ninety_runs()
    (report,) = seconds(reduce(folder, "report"), repeats=3, before=partial(clean, folder))
    same, added = seconds(reduce(folder), add_a_run, before=ninety_runs)
    (usage,) = seconds(partial(python, "-m", "flumeforce", "--help"))
    for work, took, goal in (
        ("90 runs with figures and report", report, 15),
        ("nothing changed", same, 1),
        ("one run added", added, 3),
        ("--help", usage, 0.3),
    ):
        show(work, f"{took:.2f} s", f"{goal} s", took < goal)


def scaling(scratch):
    for what, sizes in (("runs", [(40, 30), (400, 30)]), ("samples", [(1, 5000), (1, 50000)])):
        folders = [regular(scratch / f"s{runs}_{length}", runs, length) for runs, length in sizes]
        small, large = seconds(*map(reduce, folders), repeats=3, before=partial(clean, *folders))
        show(
            f"ten times the {what}",
            f"{large / small:.1f} times the time",
            "12 times",
            large <= 12 * small,
        )


def memory(scratch):
    for kind in ("regular", "irregular"):
        folder = write_campaign(scratch / kind, kind)
        gigabytes = peak_gigabytes("run", folder)
        show(f"1e7 {kind} samples of 7 channels", f"{gigabytes:.2f} GB", "2 GB", gigabytes < 2)
        shutil.rmtree(folder)


def first_make(scratch):
    """Of what is committed, in a new clone."""
    run = partial(subprocess.run, check=True, capture_output=True)
    run(["git", "clone", ROOT, scratch / "clone"])
    run(["make", "-C", scratch / "clone", ".venv/.installed"])
    (took,) = seconds(partial(run, ["make", "-C", scratch / "clone"]), repeats=1)
    show("a first make", f"{took / 60:.1f} minutes", "4 minutes", took < 240)
    (took,) = seconds(partial(run, ["make", "-C", scratch / "clone"]))
    show("make with nothing to do", f"{took:.1f} s", "3 s", took < 3)
