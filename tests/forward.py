"""Records made without the package: raschii's waves, a trapezoid rule, and Morison written out."""

import json
from functools import cache

import numpy as np
import raschii

G, RHO, RATE = 9.80665, 1000.0, 100.0
PHASES = 240


@cache
def fenton(height, depth, length, order=20):
    return raschii.FentonWave(height, depth, length, N=order, g=G)


def cycle_times(wave):
    return np.arange(PHASES) * wave.period / PHASES


def surface(wave, t, x=0.0):
    return np.ravel(wave.surface_elevation(x - wave.c * np.atleast_1d(t))) - wave.depth


def motion(wave, t, z):
    """u, w, du/dt, dw/dt at x = 0; t and z broadcast."""
    t, z = np.broadcast_arrays(t, z)

    def velocity(at):
        pairs = wave.velocity(-wave.c * at.ravel(), z.ravel() + wave.depth, all_points_wet=True)
        return pairs.T.reshape(2, *z.shape)

    return (*velocity(t), *(velocity(t + 1e-5) - velocity(t - 1e-5)) / 2e-5)


def cylinder_cycle(wave, diameter, cd, cm, top=np.inf, bottom=None, moving=True, pivot=None):
    t = cycle_times(wave)
    wet = np.minimum(surface(wave, t) * moving, top)
    bottom = -wave.depth if bottom is None else bottom
    z = np.linspace(bottom, np.maximum(wet, bottom), 80).T
    u, _, du, _ = motion(wave, t[:, None], z)
    load = RHO * (0.5 * cd * diameter * u * abs(u) + cm * np.pi * diameter**2 / 4 * du)
    return np.trapezoid(load * (1 if pivot is None else z - pivot), z)


def point_cycles(wave, z, area, volume, cd, cm, full_speed=True):
    u, w, du, dw = motion(wave, cycle_times(wave), z)
    speed = np.hypot(u, w) if full_speed else abs(u)
    return [RHO * (0.5 * cd * area * v * speed + cm * volume * a) for v, a in ((u, du), (w, dw))]


def play(cycle, period, t):
    """A cycle repeated, by its Fourier series."""
    series = np.fft.rfft(cycle)[:40] / len(cycle)
    turns = np.exp(2j * np.pi * t / period)
    return 2 * np.polynomial.polynomial.polyval(turns, series).real - series[0].real


def envelope(t, period, lead_in=3.0):
    rise = np.clip((t - lead_in) / (3 * period), 0, 1) * np.clip((t[-1] - t) / (2 * period), 0, 1)
    return np.sin(np.pi / 2 * rise) ** 2


def logged(cycles, period, *, waves=22, noise=0.01, ramps=True, seed=0):
    """Columns with time first, each with its own offset and noise."""
    rng = np.random.default_rng(seed)
    t = np.arange(0, 3 + waves * period, 1 / RATE)
    columns = {"time": t}
    for name, cycle in cycles.items():
        size, shape = np.abs(cycle).max(), envelope(t, period) if ramps else 1
        faults = size * (rng.uniform(-0.5, 0.5) + noise * rng.standard_normal(t.size))
        columns[name] = play(cycle, period, t) * shape + faults
    return columns


def _toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f'"{key}" = {_toml(own)}' for key, own in value.items()) + "}"
    return json.dumps(value)


def write_campaign(folder, settings, runs, runs_csv=None):
    """`settings` maps a section's dotted name ("" for the top) to its keys."""
    (folder / "records").mkdir(parents=True, exist_ok=True)
    lines = []
    for section, keys in sorted(settings.items(), key=lambda item: item[0] != ""):
        lines += [f"[{section}]"] if section else []
        lines += [f"{key} = {_toml(value)}" for key, value in keys.items()]
    (folder / "campaign.toml").write_text("\n".join(lines))
    for name, columns in runs.items():
        table = np.column_stack(list(columns.values()))
        path = folder / "records" / f"{name}.csv"
        np.savetxt(path, table, "%.9g", ",", header=",".join(columns), comments="")
    if runs_csv:
        (folder / "runs.csv").write_text(runs_csv)
    return folder


def settings_for(depth, body, x=0.0, **sections):
    settings = {
        "water": {"depth": depth, "density": RHO},
        "flume": {"reflection": 0, "return_current": False},
        "channels.gauge": {"measures": "elevation", "column": "eta", "unit": "m", "x": x},
    }
    if body:
        settings["body"] = body
        settings["channels.load"] = {"measures": "force_x", "column": "load", "unit": "N"}
    for name, keys in sections.items():
        section = "" if name == "top" else name.replace("__", ".")
        settings[section] = settings.get(section, {}) | keys
    return settings


def reduce_runs(folder, settings, runs, runs_csv=None):
    from flumeforce import run_campaign

    campaign = write_campaign(folder / "campaign", settings, runs, runs_csv)
    return run_campaign(campaign, folder, until="summarize")


def reduce_one(folder, settings, columns):
    row = reduce_runs(folder, settings, {"a": columns}).iloc[0]
    assert row.status == "ok", row.message
    return row


def linear_k(omega, depth):
    from scipy.optimize import brentq

    roots = [
        brentq(lambda k, w=w: G * k * np.tanh(k * depth) - w * w, 1e-6, 1e4)
        for w in np.ravel(omega)
    ]
    return np.reshape(roots, np.shape(omega))
