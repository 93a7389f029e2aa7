"""What the families of columns share: quiet records, linear waves and the size of an interval."""

import numpy as np
from pytest import approx

import forward as f

PHASE = 2 * np.pi * np.arange(f.PHASES) / f.PHASES  # 0 under the crest
Z95 = 1.95996
SYNCHRONOUS = {"delay_sd": 0}


def channel(measures, column, **keys):
    units = {"force": "N", "moment": "N*m", "velocity": "m/s", "elevation": "m"}
    return {"measures": measures, "column": column, "unit": units[measures.split("_")[0]]} | keys


def quiet(cycles, period):
    """So little noise that only the declared sources widen an interval."""
    return f.logged(cycles, period, noise=1e-5)


def period_of(k, depth):
    return 2 * np.pi / np.sqrt(f.G * k * np.tanh(k * depth))


def orbit(height, period, depth, z):
    """The amplitudes of u and w by linear theory."""
    k = float(f.linear_k(2 * np.pi / period, depth))
    scale = np.pi * height / period / np.sinh(k * depth)
    return scale * np.cosh(k * (z + depth)), scale * np.sinh(k * (z + depth))


def first_harmonic(cycle):
    return 2 * abs(np.mean(cycle * np.exp(1j * PHASE)))


def assert_columns(row, rel, **expected):
    assert {name: row[name] for name in expected} == approx(expected, rel=rel, abs=0)


def assert_intervals(row, rel=0.01, **relative_sd):
    """Both ends lie 1.96 standard uncertainties from each coefficient."""
    for name, sd in relative_sd.items():
        sides = row[name] - row[f"{name}_low"], row[f"{name}_high"] - row[name]
        assert sides == approx((Z95 * sd * abs(row[name]),) * 2, rel=rel), name
