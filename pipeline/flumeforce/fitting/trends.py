"""Trend curves through the results of many runs, with intervals that hold their shared errors."""

from typing import NamedTuple

import numpy as np

from flumeforce.arrays import Array
from flumeforce.fitting.uncertainty import Uncertainty, half_width

_BANDWIDTHS = np.geomspace(2, 0.04, 18)  # of a mean curve, over the span of x
_LEAST_SPAN = 1e-3  # of x, relative; points within it are at one x


class RunErrors(NamedTuple):
    """The errors of n runs' values, in their unit."""

    independent: Array  # standard deviations, shape (n,)
    shared: Array  # the covariance of the rest, shape (n, n)

    def half_width(self, weights: Array, residual: Uncertainty) -> float:
        """Half the 95 % interval of a weighted sum of the values, which scatter by `residual`."""
        between = residual._replace(sd=residual.sd * float(np.linalg.norm(weights)))
        # Runs that happen to lie on the curve cannot be surer than their own waves allow.
        within = Uncertainty(float(np.linalg.norm(weights * self.independent)), 8 * weights.size)
        shared = Uncertainty(abs(float(weights @ self.shared @ weights)) ** 0.5)
        return half_width([max(between, within), shared])


class PowerLaw(NamedTuple):
    """y = factor · x^exponent, with 95 % intervals."""

    factor: float
    exponent: float
    factor_interval: tuple[float, float]
    exponent_half_width: float

    def __call__(self, x: Array) -> Array:
        return self.factor * x**self.exponent


def fit_power_law(x: Array, y: Array, errors: RunErrors | None = None) -> PowerLaw | None:
    """A straight line through the logarithms of the positive points; None for fewer than three.

    Without `errors`, the intervals hold only the scatter about the line.
    """
    kept = (x > 0) & (y > 0)
    x, y = x[kept], y[kept]
    if x.size < 3 or np.ptp(np.log(x)) < _LEAST_SPAN:
        return None
    independent, shared = errors or (np.zeros(kept.size), np.zeros((kept.size, kept.size)))
    relative = RunErrors(independent[kept] / y, shared[np.ix_(kept, kept)] / np.outer(y, y))
    design = np.vander(np.log(x), 2)
    weights = np.linalg.pinv(design)
    exponent, level = weights @ np.log(y)
    residual = _residual(design @ weights, np.log(y))
    exponent_half, level_half = (relative.half_width(row, residual) for row in weights)
    low, factor, high = np.exp(np.minimum(level + np.array([-1, 0, 1]) * level_half, 700)).tolist()
    return PowerLaw(factor, float(exponent), (low, high), exponent_half)


def mean_curve(x: Array, y: Array, errors: RunErrors, at: Array) -> tuple[Array, Array] | None:
    """The local mean of y `at` those x, and half its 95 % interval; None for fewer than four points.

    It is a local straight line with Gaussian weights, as wide as best foretells each point from
    the others. The interval leaves out how far that rounds a peak between the points.
    """
    if x.size < 4 or np.ptp(x) <= _LEAST_SPAN * np.abs(x).max():
        return None

    def foretelling_error(bandwidth: float) -> float:
        smoother = _local_line(x, x, bandwidth)
        return float(np.linalg.norm((y - smoother @ y) / np.maximum(1 - np.diag(smoother), 1e-9)))

    # A narrower curve would hang on one point, and swing in the gap beside it.
    narrowest = np.diff(np.sort(x)).max() / 2
    bandwidth = min(np.maximum(_BANDWIDTHS * np.ptp(x), narrowest).tolist(), key=foretelling_error)
    residual, weights = _residual(_local_line(x, x, bandwidth), y), _local_line(x, at, bandwidth)
    return weights @ y, np.array([errors.half_width(row, residual) for row in weights])


def _local_line(x: Array, at: Array, bandwidth: float) -> Array:
    """The weights that give the line's value at each of `at` from the values at `x`."""
    offset = (x - at[:, None]) / bandwidth
    kernel = np.exp(-(offset**2) / 2)
    total, first, second = ((kernel * offset**n).sum(axis=1, keepdims=True) for n in range(3))
    return kernel * (second - first * offset) / (total * second - first**2)


def _residual(smoother: Array, y: Array) -> Uncertainty:
    """The scatter of one value about the curve that `smoother` makes of them all."""
    remainder = np.eye(y.size) - smoother
    freedom = float((remainder**2).sum())
    return Uncertainty(float(np.linalg.norm(remainder @ y) / np.sqrt(freedom)), max(freedom, 1.0))
