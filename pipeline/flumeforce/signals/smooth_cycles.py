"""A nearly periodic record as a smooth function of time, which can be differentiated."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from flumeforce.arrays import Array, ComplexArray
from flumeforce.signals.series import Signal

_SAMPLES = 256  # a period; means of more lose nothing
_KNOT_SPACING = 2  # periods
_ALWAYS_KEPT, _HIGHEST_KEPT, _HIGHEST_FITTED = 3, 7, 15  # harmonics
_CLEARLY = 3  # times the noise in a harmonic
_STEP = 1e-4  # of a period, for derivatives
_ROUNDS = 3


@dataclass(frozen=True)
class SmoothCycles:
    """A first harmonic whose size and phase change slowly, and higher ones that ride on it."""

    period: float
    envelope: Callable[[Array], ComplexArray]  # of the first harmonic, against exp(2πi t / period)
    shape: ComplexArray  # c[j] over the size of c[1], which is 1; c[0] is 0
    mean: float
    drift: float  # of the mean, per second
    noise: float  # the r.m.s. error of each of `shape`
    repeating_noise: float  # the part of that which is the same in every cycle

    def __call__(self, times: Array) -> Array:
        first = self.envelope(times) * np.exp(2j * np.pi * times / self.period)
        size = np.abs(first)
        return size * np.polyval(self.shape[::-1], first / size).real

    def with_derivatives(self, times: Array) -> tuple[Array, Array, Array]:
        """The value less its mean, its rate of change and the rate of that."""
        step = _STEP * self.period
        before, now, after = (self(times + shift) for shift in (-step, 0.0, step))
        return now, (after - before) / (2 * step), (after - 2 * now + before) / step**2


def smooth_cycles(signal: Signal, period: float) -> SmoothCycles:
    """By least squares, so that nothing lags.

    A derivative raises harmonic j, and the noise in it, j times over. Those that do not stand out
    from the noise are therefore left out.
    """
    coarse = signal.coarsened(_SAMPLES / period)
    times, values = coarse.times, coarse.values
    fit_envelope, turning = _envelope_fitter(times, period), np.exp(2j * np.pi * times / period)
    orders = np.arange(2, min(_HIGHEST_FITTED, int(period * coarse.sample_rate / 2 - 0.75)) + 1)
    drift = np.linspace(-1, 1, times.size)
    plain = np.column_stack([np.ones(times.size), drift, turning.real, turning.imag])
    rest = plain[:, :2] @ np.linalg.lstsq(plain, values, rcond=None)[0][:2]
    for _ in range(_ROUNDS):
        envelope = fit_envelope(values - rest)
        first = envelope(times) * turning
        riders = np.abs(first)[:, None] * np.exp(1j * np.angle(first)[:, None] * orders)
        basis = np.column_stack([np.ones(times.size), drift, riders.real, -riders.imag])
        solved = np.linalg.lstsq(basis.T @ basis, basis.T @ (values - first.real), rcond=1e-12)[0]
        rest = basis @ solved
    shape = np.r_[0, 1, solved[2 : 2 + orders.size] + 1j * solved[2 + orders.size :]]
    white = 2 * (values - first.real - rest).std() / np.linalg.norm(first)
    # An encoder's steps are the same in every cycle, so they put like errors in all odd harmonics.
    beyond = np.abs(shape[_HIGHEST_KEPT + 2 :: 2])
    noise = max(white, np.sqrt(np.mean(beyond**2)) if beyond.size else 0.0)
    shape = shape[: _HIGHEST_KEPT + 1]
    shape[(np.arange(shape.size) > _ALWAYS_KEPT) & (np.abs(shape) < _CLEARLY * noise)] = 0
    slope, repeating = 2 * solved[1] / np.ptp(times), np.sqrt(noise**2 - white**2)
    return SmoothCycles(period, envelope, shape, solved[0], slope, noise, repeating)


def _envelope_fitter(
    times: Array, period: float
) -> Callable[[Array], Callable[[Array], ComplexArray]]:
    """What fits the spline E(t) of values = Re E(t) exp(2πi t / period)."""
    from scipy import sparse
    from scipy.interpolate import BSpline
    from scipy.sparse.linalg import splu

    cycles = (times[-1] - times[0]) / period
    degree = int(np.clip(cycles - 1, 1, 3))
    breaks = np.linspace(times[0], times[-1], max(int(cycles / _KNOT_SPACING), 1) + 1)
    knots, angle = np.pad(breaks, degree, "edge"), 2 * np.pi * times / period
    splines = BSpline.design_matrix(times, knots, degree)
    design = sparse.hstack([splines * part[:, None] for part in (np.cos(angle), -np.sin(angle))])
    normal = splu((design.T @ design).tocsc())

    def fitted(values: Array) -> Callable[[Array], ComplexArray]:
        real, imaginary = normal.solve(design.T @ values).reshape(2, -1)
        return BSpline(knots, real + 1j * imaginary, degree)

    return fitted
