"""`make bench`: speed as ratios within one run. The records are simulated."""

import re
import subprocess
import sys
import tempfile
import time
import venv
from pathlib import Path

import numpy as np
import raschii

from flumeforce import regular_wave, sphere_inertia_coefficients, split_waves

HERE = Path(__file__).parent
PEERS = HERE / ".peers"  # Capytaine pins an older pandas
READING = "import sys, pathlib, h5py, pandas\nfor p in pathlib.Path(sys.argv[1]).glob('records/*'): pandas.read_csv(p, skiprows=1)"


def seconds(work, repeats=1):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def python(*arguments, interpreter=sys.executable):
    command = [interpreter, *map(str, arguments)]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def simulate(folder, runs, duration):
    folder.mkdir(exist_ok=True)
    settings = (HERE.parent / "raw_data/demo/campaign.toml").read_text()
    settings = settings.replace("rate = 50", "rate = 100").replace(
        "duration = 24", f"duration = {duration}"
    )
    (folder / "campaign.toml").write_text(re.sub(r"(gain|x|delay)_sd = .*", "", settings))
    rows = [f"r{i},records/r{i}.csv,{1 + i % 5 / 5},{0.03 + i / 1000}\n" for i in range(runs)]
    (folder / "runs.csv").write_text(
        "run,file,simulation.period,simulation.height\n" + "".join(rows)
    )
    python("-m", "flumeforce", "simulate", folder)


def campaigns(scratch):
    def reduce(folder, until, out="out"):
        return seconds(lambda: python("-m", "flumeforce", until, folder, "--out", scratch / out))

    for runs, duration in ((16, 5000), (90, 30)):
        folder = scratch / f"c{runs}"
        simulate(folder, runs, duration)
        reading, ours = (
            seconds(lambda f=folder: python("-c", READING, f), 2),
            reduce(folder, "summarize"),
        )
        print(
            f"{runs} runs of {duration * 100} samples: {ours:.2f} s, {ours / reading:.1f} times reading"
        )
    print(f"90 runs with figures and report: {reduce(folder, 'report', 'all'):.1f} s")
    print(f"nothing changed: {reduce(folder, 'summarize'):.2f} s")
    simulate(folder, 91, 30)
    print(f"one run added: {reduce(folder, 'summarize'):.2f} s")
    print(f"--help: {seconds(lambda: python('-m', 'flumeforce', '--help'), 3):.2f} s")


def scaling(scratch):
    def reduce(runs, duration):
        folder = scratch / f"s{runs}_{duration}"
        simulate(folder, runs, duration)
        return seconds(lambda: python("-m", "flumeforce", "summarize", folder, "--out", scratch))

    print(f"ten times the runs: {reduce(200, 30) / reduce(20, 30):.1f} times the time")
    print(f"ten times the samples: {reduce(1, 30000) / reduce(1, 3000):.1f} times the time")


def numerics(peer_python):
    t = np.arange(10**7) / 100
    clean = np.sin(5 * t) + 0.5 * np.sin(6.1 * t)
    for name, noise in (("clean", 0), ("noisy", 0.01)):
        record = clean + noise * np.random.default_rng(0).standard_normal(t.size)
        print(
            f"splitting 1e7 {name} samples: {seconds(lambda r=record: split_waves(r, 100), 3):.3f} s"
        )
    theirs = float(python(HERE / "mhkit_waves.py", interpreter=peer_python))
    print(f"splitting 1e7 clean samples by MHKiT: {theirs:.2f} s")
    ours = seconds(lambda: regular_wave(0.22, 2.0, 0.5, "stream"), 5)
    theirs = seconds(lambda: raschii.FentonWave(0.22, 0.5, period=2.0, N=20))
    print(
        f"stream-function wave: {ours * 1e3:.1f} ms, {theirs / ours:.0f} times quicker than raschii"
    )


def diffraction(peer_python):
    case = (0.4998, 0.35, 0.7, 2 * 0.5 / 0.4998)
    exact = np.abs(sphere_inertia_coefficients(*case))
    for method in ("multipoles", "rings"):
        took = seconds(lambda m=method: sphere_inertia_coefficients(*case, method=m), 3)
        error = np.abs(np.abs(sphere_inertia_coefficients(*case, method=method)) / exact - 1).max()
        print(f"sphere by {method}: {took * 1e3:.1f} ms, {error:.0e} from the multipole series")
    took, *found = map(
        float, python(HERE / "capytaine_sphere.py", *case, interpreter=peer_python).split()[-3:]
    )
    print(
        f"sphere by Capytaine, 3,200 panels: {took:.1f} s, {np.abs(found / exact - 1).max():.0e} from it"
    )


def peers():
    """The Python that has the peers: the one named on the command line, or one made here."""
    if len(sys.argv) > 1:
        return sys.argv[1]
    if not PEERS.exists():
        venv.create(PEERS, with_pip=True)
    python("-m", "pip", "install", "capytaine", "mhkit", interpreter=PEERS / "bin/python")
    return PEERS / "bin/python"


if __name__ == "__main__":
    numerics(peer_python := peers())
    diffraction(peer_python)
    with tempfile.TemporaryDirectory() as scratch:
        campaigns(Path(scratch))
        scaling(Path(scratch))
