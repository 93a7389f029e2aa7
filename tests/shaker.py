"""SIMULATED records of oscillation tests, from closed forms that share no code with the product.

`python shaker.py 200` prints how well their coefficients come back.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

from forward import RHO, reduce_runs

CD, CA, DEPTH = 1.3, 0.8, 0.6
PIPE = {"shape": "pipe", "diameter": 0.05, "length": 0.4, "centre": -0.3}
AREA, VOLUME = 0.05 * 0.4, np.pi * 0.05**2 / 4 * 0.4
HEAVY = 10 * CA * RHO * VOLUME


def stroke(t, amplitude, period, *, third=0.04, phase=0.7, cycles=24, decay=0.0):
    """At rest for 2 s, then up and down over three cycles. `decay` is per cycle."""
    turns = (t - 2) / period
    ramp = np.sin(np.pi / 2 * np.clip(np.minimum(turns, cycles - turns) / 3, 0, 1)) ** 2
    shape = np.sin(2 * np.pi * turns) + third * np.sin(6 * np.pi * turns + phase)
    return amplitude * ramp * shape * np.exp(-decay * turns)


def record(
    rng,
    kc=8.0,
    period=1.6,
    *,
    mass=HEAVY,
    fixed=False,
    in_air=False,
    rate=100,
    step=1e-4,
    noise=0.01,
    late=0.0,
    diameter=0.05,
    area=AREA,
    added=CA * VOLUME,
    displaced=VOLUME,
    cycles=24,
    stiffness=0.0,
    friction=0.0,
    damping=0.0,
    derivative=None,
    **shape,
):
    """`added` and `displaced` are volumes. A `fixed` body's record holds the water's velocity.

    A `derivative` of 0, 1 or 2 logs the displacement, the velocity or the acceleration instead.
    """
    t, amplitude = np.arange(0, 4 + cycles * period, 1 / rate), kc * diameter / (2 * np.pi)
    shape = {"phase": rng.uniform(0, 7), "cycles": cycles} | shape

    def motion(times, h=1e-4):
        before, x, after = (stroke(times + d, amplitude, period, **shape) for d in (-h, 0, h))
        return x, (after - before) / (2 * h), (after - 2 * x + before) / h**2

    logged, (x, v, a), rho = motion(t), motion(t - late), 0.0 if in_air else RHO
    drag = rho / 2 * CD * area * v * abs(v)
    load = rho * (added + displaced) * a + drag if fixed else -(mass + rho * added) * a - drag
    load -= stiffness * x + friction * np.sign(v) + damping * v
    sensed = logged[int(fixed) if derivative is None else derivative]
    sensed, load = (own + noise * own.std() * rng.standard_normal(t.size) for own in (sensed, load))
    if not (fixed or derivative):
        sensed = np.round((sensed + 0.1 * rng.random()) / step) * step
    return {"time": t, "motion": sensed, "load": load + 0.3 * load.std()}


def settings(body=PIPE, /, *, axis="x", fixed=False, delay_sd=0.0, **sections):
    motion = {"measures": f"{'velocity' if fixed else 'position'}_{axis}", "column": "motion"}
    load = {"measures": f"force_{axis}", "column": "load", "unit": "N", "delay_sd": delay_sd}
    found = {
        "": {"kind": "oscillation"},
        "water": {"depth": DEPTH, "density": RHO},
        "body": body,
        "channels.motion": motion | {"unit": "m/s" if fixed else "m"},
        "channels.load": {key: value for key, value in load.items() if value is not None},
    }
    for name, keys in sections.items():
        section = name.replace("__", ".")
        found[section] = found.get(section, {}) | keys
    return found


def study(folder, count, case, seed=0):
    """The results of `count` records from KC 4 to 25."""
    rng, fixed, runs, lines = np.random.default_rng(seed), case == "U-tube", {}, ["run,file"]
    for i in range(count):
        drawn = {
            "kc": np.exp(rng.uniform(*np.log([4, 25]))),
            "period": rng.uniform(1, 2.5),
            "cycles": 40,
        }
        if case == "coarse encoder":
            drawn |= {"step": 5e-4, "noise": 0.001}
        runs[f"r{i}"] = record(rng, fixed=fixed, **drawn)
        lines.append(f"r{i},records/r{i}.csv")
        if case == "run in air":
            runs[f"r{i}_air"] = record(rng, in_air=True, **drawn)
    mass = {"air_record": "records/{run}_air.csv"} if case == "run in air" else {"mass": HEAVY}
    mass = {} if fixed else mass
    return reduce_runs(folder, settings(PIPE | mass, fixed=fixed), runs, "\n".join(lines))


def scores(table, column, truth):
    """The worst error, the coverage, and the median half-interval over 1.96 r.m.s. errors."""
    low, high, error = table[f"{column}_low"], table[f"{column}_high"], table[column] - truth
    width = 1 / np.sqrt(np.mean((1.96 * error / ((high - low) / 2)) ** 2))
    return error.abs().max() / truth, ((low <= truth) & (truth <= high)).mean(), width


if __name__ == "__main__":
    for case in ("given mass", "coarse encoder", "run in air", "U-tube"):
        with tempfile.TemporaryDirectory() as scratch:
            results = study(Path(scratch), int(sys.argv[1]), case)
        print(f"{case}: flagged {results['flags'].fillna('').astype(bool).mean():.0%}")
        for name, true in (("CD", CD), ("CA", CA)):
            print(
                "  {} worst {:.2%}, covered {:.0%}, width {:.2f}".format(
                    name, *scores(results, name, true)
                )
            )
