"""A seeded study of the intervals. `python tests/coverage_study.py 300` prints it in full."""

import sys
import tempfile
from itertools import product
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
METHODS = ("", "_weighted", "_fourier", "_phase_point")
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


def pipe_run(diameter, rng, *, noise=0.01, lag=0.0, errors=None, wander=0.0, kind="regular"):
    """Linear theory written out. `wander` adds load noise that is correlated over half a wave."""
    error = dict.fromkeys(DECLARED, 0.0) | (errors or {})
    depth, diameter = DEPTH + error["depth"], diameter + error["diameter"]
    t, omega, size = np.arange(0, 20 * PERIOD, 1 / 50), np.array([OMEGA]), HEIGHT / 2
    if kind == "irregular":
        t, omega = np.arange(0, 50 * PERIOD, 1 / 50), OMEGA * rng.lognormal(0, 0.2, 40)
        size = HEIGHT / 2 / np.sqrt(80) * np.exp(2j * np.pi * rng.random(40))
    k = f.linear_k(omega, depth)
    surface = size * np.exp(1j * np.outer(t - lag - error["timing"], omega))
    height = np.full((t.size, 1), CENTRE + depth)
    if kind == "irregular":  # Wheeler's stretching
        height /= 1 + surface.sum(axis=1, keepdims=True).real / depth
    turn = surface * omega / np.sinh(k * depth)
    each = np.cosh(k * height) * turn
    u, w, du = (
        each.real.sum(axis=1),
        -(np.sinh(k * height) * turn.imag).sum(axis=1),
        -each.imag @ omega,
    )
    load = f.RHO * (0.5 * CD * diameter * u * np.hypot(u, w) + CM * np.pi * diameter**2 / 4 * du)
    eta = (size * np.exp(1j * (np.outer(t, omega) - k * (X + error["position"])))).real.sum(axis=1)
    slow = lfilter([np.sqrt(1 - 0.97**2)], [1, -0.97], rng.standard_normal(t.size))
    faults = noise * rng.standard_normal((2, t.size))
    return {
        "time": t,
        "eta": eta * (1 + error["gauge gain"]) + HEIGHT / 2 * faults[0],
        "load": load * (1 + error["load gain"]) + load.max() * (faults[1] + wander * slow),
    }


def coverage(folder, runs_per_kc, declared, kind="regular"):
    """Per KC and method: how often the interval holds the truth, and its width over 1.96 real scatters."""
    rng, rows = np.random.default_rng(2024), []
    for kc, diameter in DIAMETERS.items():
        settings = pipe_settings(diameter) | {"": {"kind": kind}}
        for section, key, sd in DECLARED.values():
            settings[section][f"{key}_sd"] = sd * declared
        runs = {}
        for i in range(runs_per_kc):
            errors = {
                name: declared * sd * rng.standard_normal() for name, (*_, sd) in DECLARED.items()
            }
            runs[f"r{i}"] = pipe_run(diameter, rng, errors=errors, wander=0.05, kind=kind)
        results = f.reduce_runs(folder / str(kc), settings, runs)
        for method in (method for method in METHODS if results[f"CD{method}"].notna().all()):
            row = {"method": method[1:] or "least_squares", "KC": results.KC.mean()}
            for name, truth in (("CD", CD), ("CM", CM)):
                value, low, high = (results[name + method + end] for end in ("", "_low", "_high"))
                scatter = np.sqrt(np.mean((value - truth) ** 2))
                row[f"{name}_covered"] = np.mean((low <= truth) & (truth <= high))
                row[f"{name}_width"] = np.mean(high - low) / (2 * 1.96 * scatter)
            rows.append(row)
    return pd.DataFrame(rows).sort_values(["method", "KC"])


def current_coverage(folder, count, *, velocimeter):
    """A minute in 0.3 m/s, with gusts of 5 % that last a second, and shedding in the load."""
    rng, t, runs = np.random.default_rng(11), np.arange(0, 60, 0.05), {}
    for i in range(count):
        white = rng.standard_normal((3, t.size + 200))
        gusts, own = lfilter([np.sqrt(1 - 0.95**2)], [1, -0.95], white[:2])[:, 200:]
        u = 0.3 * (1 + 0.05 * gusts)
        drag = 1 + 0.03 * own + 0.1 * np.sin(19 * t + rng.uniform(0, 7))
        load = 0.5 * f.RHO * CD * 0.04 * (u**2 - 0.015**2) * drag
        runs[f"r{i}"] = {"time": t, "load": load, "u": u + 0.01 * white[2, 200:]}
    settings = pipe_settings(0.04) | {"": {"kind": "current"}}
    del settings["channels.gauge"]
    if velocimeter:
        settings["channels.u"] = {"measures": "velocity_x", "column": "u", "unit": "m/s"}
    else:
        settings["water"]["current"] = 0.3
    results = f.reduce_runs(folder, settings, runs)
    scatter = np.sqrt(np.mean((results.CD - CD) ** 2))
    return {
        "CD_covered": np.mean((results.CD_low <= CD) & (CD <= results.CD_high)),
        "CD_width": np.mean(results.CD_high - results.CD_low) / (2 * 1.96 * scatter),
    }


if __name__ == "__main__":
    for kind, declared in product(("regular", "irregular"), (True, False)):
        with tempfile.TemporaryDirectory() as scratch:
            print(f"Simulated {kind} waves,", "all sources" if declared else "scatter alone")
            study = coverage(Path(scratch), int(sys.argv[1]), declared, kind)
            print(study.round(3).to_string(index=False), flush=True)
    for measured in (False, True):
        with tempfile.TemporaryDirectory() as scratch:
            study = current_coverage(Path(scratch), int(sys.argv[1]), velocimeter=measured)
            print(f"Simulated current, {'measured' if measured else 'declared'}:", study)
