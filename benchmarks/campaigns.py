"""Whole campaigns through the command line: time, scaling and memory. The records are simulated."""

import re
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

from long_record import write_campaign
from timing import python, seconds, show

ROOT = Path(__file__).parents[1]
READING = """import sys, pathlib, h5py, pandas
for path in pathlib.Path(sys.argv[1]).glob('records/*'):
    pandas.read_csv(path, skiprows=1)"""
PEAK_MEMORY = """import resource, subprocess, sys
subprocess.run([sys.executable, '-m', 'flumeforce', *sys.argv[1:]], check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"""


def simulate(folder, runs, duration):
    folder.mkdir(exist_ok=True)
    settings = (ROOT / "raw_data/demo/campaign.toml").read_text()
    settings = settings.replace("rate = 50", "rate = 100").replace(
        "duration = 24", f"duration = {duration}"
    )
    (folder / "campaign.toml").write_text(re.sub(r"(gain|x|delay)_sd = .*", "", settings))
    rows = [f"r{i},records/r{i}.csv,{1 + i % 5 / 5},{0.03 + i % 90 / 1000}\n" for i in range(runs)]
    (folder / "runs.csv").write_text(
        "run,file,simulation.period,simulation.height\n" + "".join(rows)
    )
    python("-m", "flumeforce", "simulate", folder)
    return folder


def reduce(folder, until="summarize"):
    return partial(python, "-m", "flumeforce", until, folder, "--out", folder / "out")


def clean(*folders):
    for folder in folders:
        shutil.rmtree(folder / "out", ignore_errors=True)


def against_reading(scratch):
    for runs, duration, goal in ((90, 30, 5), (16, 5000, 2.5)):
        folder = simulate(scratch / f"c{runs}", runs, duration)
        bare = partial(python, "-c", READING, folder)
        reading, ours = seconds(bare, reduce(folder), repeats=9, before=partial(clean, folder))
        figure = f"{ours:.2f} s, {ours / reading:.1f} times reading"
        show(
            f"{runs} runs of {duration * 100} samples",
            figure,
            f"{goal} times",
            ours <= goal * reading,
        )


def everyday(scratch):
    folder = simulate(scratch / "everyday", 91, 30)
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
        ("90 runs with figures and report", report, 30),
        ("nothing changed", same, 1),
        ("one run added", added, 3),
        ("--help", usage, 0.3),
    ):
        show(work, f"{took:.2f} s", f"{goal} s", took < goal)


def scaling(scratch):
    for what, sizes in (("runs", [(40, 30), (400, 30)]), ("samples", [(1, 5000), (1, 50000)])):
        folders = [simulate(scratch / f"s{runs}_{length}", runs, length) for runs, length in sizes]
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
        peak = int(python("-c", PEAK_MEMORY, "run", folder, "--out", folder).split()[-1])
        gigabytes = peak * (1 if sys.platform == "darwin" else 1024) / 1e9
        show(f"1e7 {kind} samples of 7 channels", f"{gigabytes:.2f} GB", "2 GB", gigabytes < 2)
        shutil.rmtree(folder)


def first_make(scratch):
    """Of what is committed, in a new clone."""
    run = partial(subprocess.run, check=True, capture_output=True)
    run(["git", "clone", ROOT, scratch / "clone"])
    run(["make", "-C", scratch / "clone", ".venv/.installed"])
    (took,) = seconds(partial(run, ["make", "-C", scratch / "clone"]), repeats=1)
    show("a first make", f"{took / 60:.1f} minutes", "4 minutes", took < 240)
