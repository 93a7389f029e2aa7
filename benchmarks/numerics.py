"""The numerics against other libraries. The records are simulated."""

import venv
from functools import partial
from pathlib import Path

import numpy as np
import raschii

from flumeforce import regular_wave, sphere_inertia_coefficients, split_waves
from timing import python, seconds, show

HERE = Path(__file__).parent
PEERS = HERE / ".peers"  # Capytaine pins an older pandas


def peer(script, *arguments):
    interpreter = PEERS / "bin/python"
    if not (PEERS / ".installed").exists():
        venv.create(PEERS, with_pip=True)
        python("-m", "pip", "install", "capytaine", "mhkit", interpreter=interpreter)
        (PEERS / ".installed").touch()
    return python(HERE / script, *arguments, interpreter=interpreter).split()


def splitting(scratch):
    t = np.arange(10**7) / 100
    for name, noise in (("clean", 0), ("noisy", 0.01)):
        record = np.sin(5 * t) + 0.5 * np.sin(6.1 * t)
        record += noise * np.random.default_rng(0).standard_normal(t.size)
        np.save(scratch / "record.npy", record)
        rounds = [
            (
                float(peer("mhkit_waves.py", scratch / "record.npy")[-1]),
                *seconds(partial(split_waves, record, 100), repeats=21),
            )
            for _ in range(7)
        ]
        theirs, ours = np.median(rounds, axis=0)
        figure = f"{ours * 1e3:.0f} ms, {theirs / ours:.0f} times quicker than MHKiT"
        show(f"splitting 1e7 {name} samples", figure, "20 times", theirs >= 20 * ours)


def stream_function(scratch):
    solve = partial(regular_wave, 0.22, 2.0, 0.5, "stream", gravity=9.81)
    rival = partial(raschii.FentonWave, 0.22, 0.5, period=2.0, N=20)
    ours, theirs = seconds(solve, rival)
    error = abs(solve().wavelength / rival().length - 1)
    figure = f"{ours * 1e3:.1f} ms, {theirs / ours:.0f} times quicker than raschii, {error:.0e} off"
    show("a stream-function wave", figure, "100 times, 1e-6", theirs >= 100 * ours and error < 1e-6)


def diffraction(scratch):
    case = (0.4998, 0.35, 0.7, 2 * 0.5 / 0.4998)
    solve = partial(sphere_inertia_coefficients, *case)
    exact = np.abs(solve())
    series, rings = seconds(solve, partial(solve, method="rings"))
    show("a sphere at one frequency", f"{series * 1e3:.1f} ms", "50 ms", series < 0.05)
    panels, *found = map(float, peer("capytaine_sphere.py", *case)[-3:])
    for name, took, sizes in (
        ("rings", rings, np.abs(solve(method="rings"))),
        ("Capytaine, 3,200 panels", panels, found),
    ):
        print(f"  by {name}: {took * 1e3:.0f} ms, {np.abs(sizes / exact - 1).max():.0e} off")
