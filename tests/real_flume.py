"""Simulated records of a real flume, made without the package: raschii's wave, and sums written out.

Its waves do not interact, and the fits are told so.
`python tests/real_flume.py 200` prints the study of the intervals in full.
"""

import sys
from dataclasses import dataclass, field
from functools import cache

import numpy as np
import pandas as pd
from scipy.optimize import brentq

import forward as f

CD, CM, RATE = 1.1, 1.6, 40.0
TIMES = 96  # in a cycle
# name: (height, depth, wavelength), and the body
CASES = {
    "pile": ((0.11, 0.45, 2.2), {"shape": "cylinder", "diameter": 0.025}),
    "sphere": ((0.2, 0.9, 4.6), {"shape": "sphere", "diameter": 0.04, "centre": -0.35}),
    "pipe": ((0.07, 0.35, 3.2), {"shape": "pipe", "diameter": 0.02, "centre": -0.25}),
}


@cache
def steady_flow(size):
    """raschii's u and w as harmonics on a grid of levels, its surface's harmonics, and its drift."""
    wave = f.fenton(*size)
    t = np.arange(TIMES) * wave.period / TIMES
    surface, levels = f.surface(wave, t), np.linspace(-wave.depth, size[0], 400)
    u, w, *_ = f.motion(wave, t[:, None], levels)
    wet = np.linspace(-wave.depth, surface, 200).T
    drift = np.trapezoid(f.motion(wave, t[:, None], wet)[0], wet).mean() / wave.depth
    return levels, u, w, surface, drift


@dataclass
class Flume:
    """Time factor exp(iωt), with the crest at the body at t = 0."""

    size: tuple
    closed: bool = True
    current: float = 0.0
    trains: list = field(default_factory=list)  # amplitude, harmonic, signed wave number

    def __post_init__(self):
        self.depth, self.k = self.size[1], 2 * np.pi / self.size[2]
        self.mean_flow = self.current - self.closed * steady_flow(self.size)[-1]
        self.period = self.size[2] / (f.fenton(*self.size).c + self.mean_flow)
        self.omega, self.phase = 2 * np.pi / self.period, 2 * np.pi * np.arange(TIMES) / TIMES
        self.amplitude = 2 * np.fft.rfft(steady_flow(self.size)[3])[1].real / TIMES

    def add(self, relative, harmonic=1, direction=-1):
        def mismatch(k):
            still = np.sqrt(f.G * k * np.tanh(k * self.depth))
            return still + direction * k * self.current - harmonic * self.omega

        k = direction * brentq(mismatch, 1e-3, 3 * harmonic**2 * self.k)
        self.trains.append((relative * self.amplitude, harmonic, k))
        return self

    def surface(self, x=0.0):
        own = f.play(steady_flow(self.size)[3], 2 * np.pi, self.phase - self.k * x)
        return own + sum(
            (a * np.exp(1j * (j * self.phase - k * x))).real for a, j, k in self.trains
        )

    def motion(self, z):
        """u, w and du/dt at the heights z, of shape (TIMES, n)."""
        levels, u, w, *_ = steady_flow(self.size)
        rates = 1j * self.omega * np.arange(TIMES // 2 + 1)[:, None]
        fields = (u + self.mean_flow, w, np.fft.irfft(rates * np.fft.rfft(u, axis=0), axis=0))
        u, w, du = (
            np.array([np.interp(at, levels, row) for at, row in zip(z, own, strict=True)])
            for own in fields
        )
        for a, j, k in self.trains:
            turn = a * np.exp(1j * j * self.phase[:, None]) / np.sinh(k * self.depth)
            turn = turn * (j * self.omega - k * self.current)
            along = turn * np.cosh(k * (z + self.depth))
            u, du = u + along.real, du - j * self.omega * along.imag
            w = w - (turn * np.sinh(k * (z + self.depth))).imag
        return u, w, du

    def load(self, body):
        d = body["diameter"]
        if body["shape"] == "cylinder":
            z = np.linspace(-self.depth, self.surface(), 60).T
            u, _, du = self.motion(z)
            return f.RHO * np.trapezoid(CD * d / 2 * u * abs(u) + CM * np.pi * d**2 / 4 * du, z)
        u, w, du = (own[:, 0] for own in self.motion(np.full((TIMES, 1), body["centre"])))
        area, volume = (
            (np.pi * d**2 / 4, np.pi * d**3 / 6)
            if body["shape"] == "sphere"
            else (d, np.pi * d**2 / 4)
        )
        return f.RHO * (CD * area / 2 * u * np.hypot(u, w) + CM * volume * du)

    def logged(self, cycle, rng, waves=12):
        t = np.arange(0, waves * self.period, 1 / RATE)
        return f.play(cycle, self.period, t) + 0.01 * np.ptp(cycle) / 2 * rng.standard_normal(
            t.size
        )

    def fitted(self, body, gauges, rng, gains=1.0, **declared):
        from flumeforce import Cylinder, Pipe, Sphere, fit_morison

        keys = {key: value for key, value in body.items() if key != "shape"}
        shape = {"cylinder": Cylinder, "sphere": Sphere, "pipe": Pipe}[body["shape"]]
        surfaces = np.array([self.logged(self.surface(x), rng) for x in gauges])
        return fit_morison(
            surfaces * np.reshape(gains, (-1, 1)),
            self.logged(self.load(body), rng),
            RATE,
            depth=self.depth,
            body=shape(**keys),
            **{"gauge_x": gauges, "density": f.RHO, "current": self.current, "interaction": False}
            | declared,
        )


def good_flume(size, rng):
    """Closed, with 3 to 8 % reflection and a free second harmonic of 2 to 5 %, at any phase."""
    back, free = rng.uniform([0.03, 0.02], [0.08, 0.05]) * np.exp(2j * np.pi * rng.random(2))
    return Flume(size).add(back).add(free, 2, 1)


def line_for(size):
    return [-share * size[2] for share in (0.62, 0.5, 0.3)]


def judged(fits):
    """The largest error, how often the interval holds, and its width over 1.96 real errors."""
    row = {}
    for name, truth in (("CD", CD), ("CM", CM)):
        value, low, high = np.array(
            [[getattr(getattr(fit, name), end) for end in ("value", "low", "high")] for fit in fits]
        ).T
        row |= {
            f"{name}_worst": np.abs(value / truth - 1).max(),
            f"{name}_half": np.max(high - low) / 2 / truth,
            f"{name}_covered": np.mean((low <= truth) & (truth <= high)),
            f"{name}_width": np.mean(high - low)
            / 2
            / 1.96
            / np.sqrt(np.mean((value - truth) ** 2)),
        }
    return row


def one_gauge(size, body, rng):
    return good_flume(size, rng).fitted(body, [-rng.uniform(0, 0.5) * size[2]], rng)


def line(size, body, rng):
    sds = {"load_gain_sd": 0.005, "gauge_gain_sd": 0.005, "gauge_x_sd": 0.002, "depth_sd": 0.001}
    return good_flume(size, rng).fitted(body, line_for(size), rng, return_current=True, **sds)


def faulty_line(size, body, rng):
    """Each gauge has its own errors of gain and position, as declared."""
    true, gains = line_for(size), rng.normal(1, 0.01, 3)
    declared = {"gauge_x": rng.normal(true, 0.005), "gauge_gain_sd": 0.01, "gauge_x_sd": 0.005}
    flume = good_flume(size, rng)
    return flume.fitted(body, true, rng, gains, return_current=True, delay_sd=0, **declared)


def study(trial, count):
    rng = np.random.default_rng(7)
    rows = {name: judged([trial(*case, rng) for _ in range(count)]) for name, case in CASES.items()}
    return pd.DataFrame(rows).T


if __name__ == "__main__":
    for trial in (one_gauge, line, faulty_line):
        print(f"Simulated, {trial.__name__}\n{study(trial, int(sys.argv[1])).round(3).to_string()}")
