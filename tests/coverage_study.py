"""A seeded study of the intervals. `python tests/coverage_study.py 400` prints it in full."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import forward as f

CD, CM = 1.2, 1.8
HEIGHT, PERIOD, DEPTH, CENTRE, X = 0.06, 1.6, 0.5, -0.35, -0.4
OMEGA = 2 * np.pi / PERIOD
K = float(f.linear_k(OMEGA, DEPTH))
U_MAX = HEIGHT / 2 * OMEGA * np.cosh(K * (CENTRE + DEPTH)) / np.sinh(K * DEPTH)
DIAMETERS = {kc: float(U_MAX * PERIOD / kc) for kc in (1, 3, 10, 30)}
DECLARED = {  # section, key, standard uncertainty
    "timing": ("channels.load", "delay", 0.002),
    "load gain": ("channels.load", "gain", 0.01),
    "gauge gain": ("channels.gauge", "gain", 0.01),
    "position": ("channels.gauge", "x", 0.002),
    "depth": ("water", "depth", 0.002),
    "diameter": ("body", "diameter", 5e-5),
}


def pipe_settings(diameter):
    body = {"shape": "pipe", "diameter": diameter, "centre": CENTRE}
    return f.settings_for(DEPTH, body, X, analysis={"theory": "linear"})


def pipe_run(diameter, rng, *, noise=0.01, lag=0.0, errors=None, wander=0.0):
    """Linear theory written out. `wander` adds load noise that is correlated over half a wave."""
    error = dict.fromkeys(DECLARED, 0.0) | (errors or {})
    depth, diameter = DEPTH + error["depth"], diameter + error["diameter"]
    k, t = f.linear_k(OMEGA, depth), np.arange(0, 20 * PERIOD, 1 / 50)
    turn = (
        HEIGHT / 2 * OMEGA / np.sinh(k * depth) * np.exp(1j * OMEGA * (t - lag - error["timing"]))
    )
    u, w = np.cosh(k * (CENTRE + depth)) * turn, -np.sinh(k * (CENTRE + depth)) * turn.imag
    drag = 0.5 * CD * diameter * u.real * np.hypot(u.real, w)
    load = f.RHO * (drag - CM * np.pi * diameter**2 / 4 * OMEGA * u.imag)
    eta = HEIGHT / 2 * np.cos(OMEGA * t - k * (X + error["position"]))
    slow = lfilter([np.sqrt(1 - 0.97**2)], [1, -0.97], rng.standard_normal(t.size))
    faults = noise * rng.standard_normal((2, t.size))
    return {
        "time": t,
        "eta": eta * (1 + error["gauge gain"]) + HEIGHT / 2 * faults[0],
        "load": load * (1 + error["load gain"]) + load.max() * (faults[1] + wander * slow),
    }


def coverage(folder, runs_per_kc, declared):
    """Per KC: how often the interval holds the truth, and its width over 1.96 real scatters."""
    rng, rows = np.random.default_rng(2024), []
    for kc, diameter in DIAMETERS.items():
        settings = pipe_settings(diameter)
        for section, key, sd in DECLARED.values():
            settings[section][f"{key}_sd"] = sd * declared
        runs = {}
        for i in range(runs_per_kc):
            errors = {
                name: declared * sd * rng.standard_normal() for name, (*_, sd) in DECLARED.items()
            }
            runs[f"r{i}"] = pipe_run(diameter, rng, errors=errors, wander=0.05)
        results = f.reduce_runs(folder / str(kc), settings, runs)
        row = {"KC": results.KC.mean()}
        for name, truth in (("CD", CD), ("CM", CM)):
            low, high = results[f"{name}_low"], results[f"{name}_high"]
            scatter = np.sqrt(np.mean((results[name] - truth) ** 2))
            row[f"{name}_covered"] = np.mean((low <= truth) & (truth <= high))
            row[f"{name}_width"] = np.mean(high - low) / (2 * 1.96 * scatter)
        rows.append(row)
    return pd.DataFrame(rows)


if __name__ == "__main__":
    for declared in (True, False):
        with tempfile.TemporaryDirectory() as scratch:
            print("All sources" if declared else "Scatter alone", "(simulated)")
            print(
                coverage(Path(scratch), int(sys.argv[1]), declared).round(3).to_string(index=False)
            )
