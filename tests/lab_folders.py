"""Bare folders of simulated exports, as a laboratory leaves them. Linear waves, written out."""

import numpy as np

import forward as f

CD, CM, RHO, PERIOD, HEIGHT = 1.2, 1.8, 998.2, 1.6, 0.06
PILES = [(25, 55), (32, 40)]  # mm and cm


def write(path, **columns):
    path.parent.mkdir(exist_ok=True)
    header = ",".join(name.replace("_in_", " [") + "]" * ("_in_" in name) for name in columns)
    np.savetxt(path, np.column_stack([*columns.values()]), "%.6g", ",", header=header, comments="")


def pile(diameter, depth, waves=10):
    """Time, elevation and force, up to the moving surface."""
    omega, t = 2 * np.pi / PERIOD, np.arange(0, waves * PERIOD, 1 / 25)
    k, eta = f.linear_k(omega, depth), HEIGHT / 2 * np.cos(omega * t)
    z = np.linspace(-depth, eta, 40).T
    speed = HEIGHT / 2 * omega * np.cosh(k * (z + depth)) / np.sinh(k * depth)
    u, du = speed * np.cos(omega * t)[:, None], -omega * speed * np.sin(omega * t)[:, None]
    load = RHO * (CD * diameter * u * abs(u) / 2 + CM * np.pi * diameter**2 / 4 * du)
    noise = 1 + 0.002 * np.random.default_rng(0).standard_normal((2, t.size))
    return t, eta * noise[0], np.trapezoid(load, z) * noise[1]


def piles(folder, names):
    """The second record is twice as long."""
    for name, (diameter, depth), waves in zip(names, PILES, (10, 20), strict=True):
        t, eta, force = pile(diameter / 1e3, depth / 1e2, waves)
        write(folder / f"{name}.csv", time=t, WG_in_m=eta, Fx_in_N=force)
    return folder


def in_counts(folder):
    """The gauge falls by 100 counts for each cm, and the cell rises by 5 for each gram."""
    t, eta, force = pile(0.025, 0.55)
    write(folder / "run1.csv", time=t, CH1=600 - 1e4 * eta, CH2=90 + 5e3 * force / f.G)
    ripple = np.cos(9 * t[:50])
    for name, level in (("neg4cm", -4), ("0cm", 0), ("pos4cm", 4)):
        write(
            folder / f"calib_wg_{name}.csv", time=t[:50], CH1=600 - 100 * level + ripple, CH2=ripple
        )
    for grams in (0, 50, 100):
        write(
            folder / f"calib_cell_{grams}g.csv",
            time=t[:50],
            CH1=ripple,
            CH2=90 + 5 * grams + ripple,
        )
    return folder


def in_a_current(folder):
    """A pipe of 60 by 185 mm in 0.4 m/s. Its cell reads 0.5 N at rest, and rings at 8 Hz."""
    t = np.arange(0, 20, 1 / 100)
    noise = 0.01 * np.random.default_rng(0).standard_normal(t.size)
    write(folder / "flow.csv", time=t, Fx_in_N=0.5 + CD * RHO * 0.06 * 0.185 * 0.4**2 / 2 + noise)
    write(folder / "stillwater.csv", time=t[:200], Fx_in_N=0.5 + noise[:200])
    since = np.clip(t[:500] - 0.5, 0, None)
    ringing = np.exp(-0.03 * 16 * np.pi * since) * np.sin(16 * np.pi * since)
    write(folder / "NatOsc.csv", time=t[:500], Fx_in_N=0.5 + ringing + noise[:500] / 10)
    return folder
