"""Piles through the whole depth: one (MacCamy and Fuchs), or any number (Linton and Evans).

A pile's force is Re[C exp(iωt)] · (π/2) ρ g H a² tanh kh, with the crest at the origin at t = 0.
One slender pile there has C_x = 2i: its force peaks a quarter period before the crest.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from flumeforce.arrays import Array, ComplexArray, require_positive
from flumeforce.errors import AnalysisError
from flumeforce.kinematics.dispersion import wave_number as solve_dispersion
from flumeforce.water import STANDARD_GRAVITY

_SIX_DIGITS = 2e-7
_MOST_UNKNOWNS = 8000
_HIGHEST_ORDER = 400
_SAMPLED = 6  # piles


class PileLoad(NamedTuple):
    force: float  # amplitude, N
    moment: float  # amplitude about the bed, N·m
    phase: float  # rad by which both lead the crest
    inertia_coefficient: float  # the C_M that gives the same force


def single_pile_coefficient(ka: ArrayLike) -> ComplexArray:
    """One pile's complex, dimensionless C_x at `ka`, wave number × radius: MacCamy and Fuchs.

    Its size is the C_x of Oh's (1), and the equivalent C_M: Goda's (11) without its stray 4π.
    """
    ka = np.asarray(ka, dtype=float)
    return 4 / (np.pi * ka**2 * _hankel_slope(ka))


def _hankel_slope(x: Array) -> ComplexArray:
    """H₁⁽²⁾′(x). Every pile's run needs it, and importing scipy.special takes as long as six runs.

    It is (2i/π) ∫ exp(-z cosh t) cosh² t dt over t > 0, with z = ix. On the path
    z cosh t = z + s, the trapezoidal rule in log s is exact to rounding.
    """
    z, step = 1j * x[..., None], 0.25
    s = np.exp(np.arange(-90, 4, step))
    integrand = np.exp(-z - s) * (1 + s / z) ** 2 * np.sqrt(s / (s + 2 * z))
    return 2j / np.pi * step * integrand.sum(axis=-1)


def centre_of_pressure(wave_number: float, depth: float) -> float:
    """The z (m) at which the inertia force of linear theory acts on a pile through `depth` (m).

    It is the centroid of cosh k(z + h) below still water, for k = `wave_number` (rad/m).
    """
    return float(-np.tanh(wave_number * depth / 2) / wave_number)


def single_pile_load(
    height: float,
    period: float,
    depth: float,
    diameter: float,
    *,
    density: float = 1025.0,
    gravity: float = STANDARD_GRAVITY,
) -> PileLoad:
    """The load on one pile through the depth, by MacCamy and Fuchs's diffraction theory.

    Parameters
    ----------
    height, depth, diameter : m
    period : s
    density, gravity : kg/m³, m/s²

    Returns
    -------
    The amplitudes `.force` (N) and `.moment` about the bed (N·m), the `.phase` (rad) by which they
    lead the crest, and the `.inertia_coefficient` that gives the same force.
    """
    require_positive(height=height, diameter=diameter, density=density)
    k = float(solve_dispersion(period, depth, gravity=gravity))
    coefficient = complex(single_pile_coefficient(k * diameter / 2))
    force = abs(coefficient) * unit_force(height, diameter, k, depth, density * gravity)
    moment = force * (depth + centre_of_pressure(k, depth))
    return PileLoad(force, moment, float(np.angle(coefficient)), abs(coefficient))


def unit_force(
    height: float, diameter: float, wave_number: float, depth: float, weight: float
) -> float:
    """The amplitude (N) of the force on a pile at C = 1: the denominator of Oh's (5).

    `height`, `diameter` and `depth` are in m, `wave_number` in rad/m, and `weight` (ρg) in N/m³.
    """
    return float(np.pi / 8 * weight * height * diameter**2 * np.tanh(wave_number * depth))


def array_force_coefficients(
    centres: ArrayLike,
    radius: ArrayLike,
    wave_number: float,
    heading: float = 0.0,
    order: int | None = None,
) -> tuple[ComplexArray, ComplexArray]:
    """The force on each of several piles through the depth, by linear diffraction theory.

    Parameters
    ----------
    centres : m, shape (n, 2)
    radius : m
        One value, or one for each pile.
    wave_number : rad/m
    heading : rad
        The waves' direction, from the x axis.
    order
        The series runs from -order to order; by default, far enough for six digits.

    Returns
    -------
    Complex (C_x, C_y) of each pile, along the axes of `centres`. The force is
    Re[C exp(iωt)] (π/2) ρ g H a² tanh kh, with the crest at the origin at t = 0.

    The method is the multiple scattering of Linton and Evans, and the scale that of Oh's (5).
    """
    points, radii = _checked(centres, radius, wave_number, heading)
    if order is not None:
        if order != int(order) or order < 1:
            raise AnalysisError(f"order must be a whole number from 1, but is {order}.")
        return _solve(points, radii, wave_number, heading, int(order))
    if points.size > 4 * _SAMPLED:  # the closest few soon show what order all would need
        closest = _closest(points, radii)
        _check_size(
            points.size, _converged(points[closest], radii[closest], wave_number, heading)[1]
        )
    return _converged(points, radii, wave_number, heading)[0]


def _converged(
    points: ComplexArray, radii: Array, k: float, heading: float
) -> tuple[tuple[ComplexArray, ComplexArray], int]:
    """The coefficients to six digits, and the order that gave them."""
    order = int(k * radii.max() + 4)
    coarse = np.array(_solve(points, radii, k, heading, order))
    while True:
        order += max(order // 3, 3)
        cx, cy = _solve(points, radii, k, heading, order)
        if np.all(np.abs(coarse - [cx, cy]) <= _SIX_DIGITS * np.hypot(abs(cx), abs(cy))):
            return (cx, cy), order
        coarse = np.array([cx, cy])


def _closest(points: ComplexArray, radii: Array) -> np.ndarray:
    """The piles about the narrowest gap."""
    apart = np.abs(points[:, None] - points) / (radii[:, None] + radii)
    return np.argsort(apart[np.where(apart > 0, apart, np.inf).min(axis=1).argmin()])[:_SAMPLED]


def _check_size(count: int, order: int) -> None:
    if count * (2 * order + 1) > _MOST_UNKNOWNS or order > _HIGHEST_ORDER:
        raise AnalysisError(
            f"{count} piles at order {order} are too many, or too close. Give a lower order."
        )


def _checked(
    centres: ArrayLike, radius: ArrayLike, k: float, heading: float
) -> tuple[ComplexArray, Array]:
    xy, radii = np.atleast_2d(np.asarray(centres, dtype=float)), np.asarray(radius, dtype=float)
    if xy.ndim != 2 or xy.shape[1] != 2 or radii.size not in (1, len(xy)):
        raise AnalysisError("centres must be (x, y) pairs, with one radius or one for each pile.")
    require_positive(radius=radii, wave_number=k)
    if not np.isfinite(xy.sum() + radii.sum() + k + heading):
        raise AnalysisError("centres, radius, wave_number and heading must be finite.")
    points, radii = xy[:, 0] + 1j * xy[:, 1], np.broadcast_to(radii.ravel(), len(xy))
    gaps = np.abs(points[:, None] - points) - radii[:, None] - radii
    for first, second in np.argwhere(np.triu(gaps <= 0, 1)):
        raise AnalysisError(
            f"Piles {first + 1} and {second + 1} overlap or touch. Check centres and radius."
        )
    return points, radii


def _solve(
    points: ComplexArray, radii: Array, k: float, heading: float, order: int
) -> tuple[ComplexArray, ComplexArray]:
    """Each pile's dimensionless (C_x, C_y), by Linton and Evans's series from -`order` to `order`.

    `points` (x + iy) and `radii` are in m, `k` in rad/m and `heading` in rad. It works in
    exp(-iωt), and conjugates the result. The unknowns are each pile's incoming harmonics over
    H'_n(ka), which keeps them of one size; the Bessel functions are held as logarithms, which never
    overflow.
    """
    _check_size(points.size, order)
    count, n = points.size, np.arange(-order, order + 1)
    ka = k * radii
    log_h = _log_hankel(order + 1, ka)
    log_dh = log_h[:, :-1] + np.log(np.arange(order + 1) / ka[:, None] - np.exp(np.diff(log_h)))
    log_dh, log_dj = _signed(log_dh, n), _signed(_log_bessel_slope(order, ka), n)

    matrix = np.zeros((count, n.size, count, n.size), dtype=complex)
    step = n - n[:, None]
    for target in range(count):
        others = np.flatnonzero(np.arange(count) != target)
        apart = points[target] - points[others]
        graf = (
            _signed(_log_hankel(2 * order, k * np.abs(apart)), step)
            + 1j * step * np.angle(apart)[:, None, None]
        )
        matrix[target, :, others, :] = np.exp(
            graf + log_dj[others, None, :] - log_dh[target, :, None]
        )
    phase = k * (points * np.exp(-1j * heading)).real
    incident = np.exp(1j * (phase[:, None] + n * (np.pi / 2 - heading)) - log_dh)
    system = matrix.reshape(incident.size, -1)
    system[np.diag_indices_from(system)] += 1
    surface = np.linalg.solve(system, incident.ravel()).reshape(count, -1) * (
        2j / (np.pi * ka[:, None])
    )
    plus, minus = surface[:, order + 1], surface[:, order - 1]
    return np.conj(-(plus + minus) / ka), np.conj(-1j * (plus - minus) / ka)


def _log_hankel(order: int, x: Array) -> ComplexArray:
    """log H_n(x) for n = 0..order, by the upward recurrence of the ratio, which is stable."""
    from scipy import special

    factors = [special.hankel1(0, x), special.hankel1(1, x) / special.hankel1(0, x)]
    for n in range(1, order):
        factors.append(2 * n / x - 1 / factors[-1])
    return np.cumsum(np.log(factors), axis=0).T


def _log_bessel_slope(order: int, x: Array) -> ComplexArray:
    from scipy import special

    n, x = np.broadcast_arrays(np.arange(order + 1), x[:, None])
    slope = special.jvp(n, x)
    logs, tiny = np.log(slope + 1e-300 + 0j), np.abs(slope) < 1e-250
    n, x = n[tiny], x[tiny]
    j = np.arange(1, 40)[:, None]
    series = (n + np.sum((n + 2 * j) * np.cumprod(-(x**2) / (4 * j * (n + j)), axis=0), axis=0)) / x
    logs[tiny] = n * np.log(x / 2) - special.gammaln(n + 1) + np.log(series + 0j)
    return logs


def _signed(logs: ComplexArray, n: np.ndarray) -> ComplexArray:
    """From orders 0, 1, ... to the orders `n`: Z_-n = (-1)^n Z_n."""
    return logs[:, np.abs(n)] + 1j * np.pi * (np.minimum(n, 0) % 2)
