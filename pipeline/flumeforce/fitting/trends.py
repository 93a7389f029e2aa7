"""Trend curves through the results of many runs."""

from typing import NamedTuple

import numpy as np

from flumeforce.arrays import Array
from flumeforce.fitting.uncertainty import student_95


class PowerLaw(NamedTuple):
    """y = factor · x^exponent, with 95 % intervals."""

    factor: float
    exponent: float
    factor_interval: tuple[float, float]
    exponent_half_width: float

    def __call__(self, x: Array) -> Array:
        return self.factor * x**self.exponent


def fit_power_law(x: Array, y: Array) -> PowerLaw | None:
    """A straight line through the logarithms of the positive points; None for fewer than three."""
    positive = (x > 0) & (y > 0)
    log_x, log_y = np.log(x[positive]), np.log(y[positive])
    if log_x.size < 3 or np.ptp(log_x) < 1e-3:
        return None
    (exponent, level), covariance = np.polyfit(log_x, log_y, 1, cov=True)
    exponent_half, level_half = student_95(log_x.size - 2) * np.sqrt(np.diag(covariance))
    low, factor, high = np.exp(np.minimum(level + np.array([-1, 0, 1]) * level_half, 700)).tolist()
    return PowerLaw(factor, float(exponent), (low, high), float(exponent_half))
