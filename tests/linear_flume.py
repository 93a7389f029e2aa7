"""A paddle's train in a flume with a beach, by linear theory and one Fourier transform.

Its front disperses, and its reflection comes back at the group velocity. The pile is at x = 0.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

import forward as f

CD, CM = 1.2, 1.7


@dataclass
class Train:
    waves: int = 40
    period: float = 1.4
    amplitude: float = 0.015
    depth: float = 0.8
    diameter: float = 0.006
    paddle: float = -20.0
    beach: float = 15.0
    reflection: float = 0.0
    rate: float = 50.0
    ramp: float = 3.0  # periods

    @cached_property
    def time(self):
        return np.arange(0, (self.waves + 20) * self.period, 1 / self.rate)

    @cached_property
    def components(self):
        """Frequencies, wave numbers, and complex amplitudes at the pile: going and coming."""
        cycles, size = self.time / self.period - 2, 4 * self.time.size
        ramps = (
            np.sin(np.pi / 2 * np.clip(np.minimum(cycles, self.waves - cycles) / self.ramp, 0, 1))
            ** 2
        )
        made = np.fft.rfft(self.amplitude * ramps * np.sin(2 * np.pi * cycles), size)
        omega = 2 * np.pi * np.fft.rfftfreq(size, 1 / self.rate)
        omega = omega[1 : np.searchsorted(omega, 4 * np.pi / self.period)]
        k = f.linear_k(omega, self.depth)
        going = made[1 : omega.size + 1] * np.exp(1j * k * self.paddle)
        return omega, k, going, self.reflection * going * np.exp(-2j * k * self.beach)

    def series(self, amplitudes):
        padded = np.pad(amplitudes, [(0, 0)] * (amplitudes.ndim - 1) + [(1, 0)])
        return np.fft.irfft(padded, 4 * self.time.size)[..., : self.time.size]

    @property
    def wavelength(self):
        return 2 * np.pi / float(f.linear_k(2 * np.pi / self.period, self.depth))

    def surface(self, x):
        _, k, going, coming = self.components
        return self.series(going * np.exp(-1j * k * x) + coming * np.exp(1j * k * x))

    def load(self, cd=CD):
        omega, k, going, coming = self.components
        z = np.linspace(-self.depth, 0, 30)[:, None]
        speed = (going - coming) * omega * np.cosh(k * (z + self.depth)) / np.sinh(k * self.depth)
        u, du, d = self.series(speed), self.series(1j * omega * speed), self.diameter
        per_metre = cd * d / 2 * u * abs(u) + CM * np.pi * d**2 / 4 * du
        return f.RHO * np.trapezoid(per_metre, z[:, 0], axis=0)

    def campaign(self, places, gains=1.0, seed=0):
        """Only what a user must say, and the columns with 1 % noise."""
        pile = {"shape": "cylinder", "diameter": self.diameter, "surface": "still"}
        settings = f.settings_for(self.depth, pile)
        del settings["channels.gauge"], settings["flume"]
        columns = {"load": self.load()}
        for i, (x, gain) in enumerate(np.broadcast(places, gains)):
            columns[f"g{i}"] = gain * self.surface(x)
            gauge = {"measures": "elevation", "column": f"g{i}", "unit": "m", "x": float(x)}
            settings[f"channels.g{i}"] = gauge
        rng = np.random.default_rng(seed)
        return settings, {"time": self.time} | {
            name: values + 0.01 * values.std() * rng.standard_normal(values.size)
            for name, values in columns.items()
        }
