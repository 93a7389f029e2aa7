"""SIMULATED tows and pump starts, from closed forms that share no code with the product.

`python towing.py 100` prints how well their drag coefficients come back.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy.signal import lfilter

from forward import RHO, reduce_runs

CD, AREA, RATE = 1.1, 0.05 * 0.4, 50
PIPE = {"shape": "pipe", "diameter": 0.05, "length": 0.4, "centre": -0.3}


def drag(speed):
    return RHO / 2 * CD * AREA * speed * np.abs(speed)


def wandering(rng, size, samples):
    """Of unit variance, with a memory of so many `samples`."""
    keep = np.exp(-1 / samples)
    return lfilter([np.sqrt(1 - keep**2)], [1, -keep], rng.standard_normal(size + 2000))[2000:]


def tow(
    rng,
    legs=((8, 0), (30, 0.4), (8, 0)),
    *,
    ramp=4.0,
    shape="smooth",
    mass=20.0,
    offset=0.5,
    vibration=0.5,
    gusts=0.0,
    wake=0.0,
    drift=0.0,
    noise=0.01,
):
    """Each leg is a duration and a speed, and a `ramp` (s) lies between two.

    The load's faults are over the largest drag, and `gusts` over the speed. A `wake` adds to the
    drag after the first ramp, and dies away in about one more.
    """
    ends = np.cumsum([duration + ramp for duration, _ in legs]) - ramp
    t, speeds = np.arange(0, ends[-1], 1 / RATE), [speed for _, speed in legs]
    along = np.maximum(t[:, None] - ends[:-1], 0) / ramp
    risen = {
        "smooth": np.sin(np.pi / 2 * along.clip(max=1)) ** 2,
        "straight": along.clip(max=1),
        "pump": 1 - np.exp(-3 * along),
    }[shape]
    mean = speeds[0] + risen @ np.diff(speeds)
    speed, top = mean * (1 + gusts * wandering(rng, t.size, RATE / 2)), max(map(abs, speeds))
    load = drag(speed) * (1 + wake * np.exp(-np.maximum(t - ends[0] - ramp, 0) / ramp * 2))
    load /= 1 + gusts**2  # C_D refers to the mean speed
    shaking = np.sin(2 * np.pi * 6.3 * t) * (1 + 0.3 * wandering(rng, t.size, RATE))
    faults = vibration * shaking * mean / top + noise * rng.standard_normal(t.size)
    load += mass * np.gradient(mean, t) + drag(top) * (faults + offset + drift * t / t[-1])
    sensed = speed + gusts * 0.1 * top * rng.standard_normal(t.size)
    return {"time": t, "speed": np.round(sensed, 3), "load": load}


def settings(*, current=None, measures="velocity_x", **sections):
    """With a `current`, the speed is declared and not read."""
    found = {
        "": {"kind": "current"},
        "water": {"depth": 0.6, "density": RHO} | ({"current": current} if current else {}),
        "body": PIPE,
        "channels.load": {"measures": "force_x", "column": "load", "unit": "N"},
    }
    if not current:
        found["channels.speed"] = {"measures": measures, "column": "speed", "unit": "m/s"}
    for name, keys in sections.items():
        section = name.replace("__", ".")
        found[section] = found.get(section, {}) | keys
    return found


def drawn(rng, case):
    rest, run, size = rng.uniform(3, 25), rng.uniform(20, 60), rng.uniform
    if case == "tow":
        rig = {"shape": rng.choice(["smooth", "straight"]), "mass": size(1, 60), "ramp": size(1, 6)}
        rig |= {"vibration": size(0, 3), "wake": size(0, 0.2), "offset": size(-3, 3)}
        return tow(rng, ((rest, 0), (run, 0.4), (size(0.1, 20), 0)), **rig)
    flume = {"mass": 0, "vibration": 0.1, "gusts": size(0.01, 0.08), "shape": "pump"}
    if case == "pump start":
        return tow(rng, ((rest, 0), (2 * run, 0.4)), ramp=size(2, 15), offset=size(-3, 3), **flume)
    return tow(rng, ((2 * run, 0.4),), offset=0, **flume)


def study(folder, count, case, current, seed=0):
    rng = np.random.default_rng(seed)
    runs = {f"r{i:03}": drawn(rng, case) for i in range(count)}
    return reduce_runs(folder, settings(current=current), runs)


if __name__ == "__main__":
    from shaker import scores

    for case in ("tow", "pump start", "running"):
        for declared in (None, 0.4):
            with tempfile.TemporaryDirectory() as scratch:
                results = study(Path(scratch), int(sys.argv[1]), case, declared)
            print(
                "{}, speed {}: worst {:.1%}, covered {:.0%}, width {:.2f}, flagged {:.0%}".format(
                    case,
                    "declared" if declared else "logged",
                    *scores(results, "CD", CD),
                    results["flags"].fillna("").astype(bool).mean(),
                )
            )
