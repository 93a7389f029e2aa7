"""Iwata's method, (8) to (18): sources on rings round the body, one Fourier mode at a time.

Lengths are in radii and the time factor is exp(-iωt). The Green function is taken in its integral
form, since the series (11) converges slowly between neighbouring rings.
"""

import numpy as np
from scipy import special

from flumeforce.arrays import Array, ComplexArray

_STEP = 0.04  # in log k


def sphere_by_rings(ka: float, submergence: float, depth: float, order: int) -> ComplexArray:
    """A sphere's complex (C_Ix, C_Iz), Iwata's (19), with `order` rings on each half.

    `ka` is wave number × radius. The centre's `submergence` and the `depth` are in radii.
    """
    loads = [_ring_loads(m, ka, submergence, depth, order, dome=False) for m in (1, 0)]
    return np.array([total / undisturbed for total, undisturbed in loads])


def hemisphere_by_rings(ka: float, depth: float, order: int) -> ComplexArray:
    """A dome's complex C_Ix and mean pressure over its plan, by Iwata's sources on `order` rings.

    They are ratios to the undisturbed acceleration and pressure at the bed. `ka` is wave number ×
    radius, and `depth` is in radii.
    """
    (sway, undisturbed), (heave, _) = (
        _ring_loads(m, ka, depth, depth, order, dome=True) for m in (1, 0)
    )
    return np.array([sway / undisturbed, heave])


def _ring_loads(
    m: int, ka: float, submergence: float, depth: float, order: int, *, dome: bool
) -> tuple[complex, complex]:
    """∫ φ n dS of Iwata's (18), for the whole potential and for the incident one, his (9).

    Both are dimensionless, along x for the mode `m` = 1 and z for 0. Lengths are in radii.
    """
    nodes, weights = np.polynomial.legendre.leggauss(order)
    angle = np.pi / 4 * np.r_[1 + nodes, 3 + nodes]
    r, up = np.sin(angle), np.cos(angle)
    area = np.pi / 4 * np.tile(weights, 2) * r  # per radian of longitude
    direct = _own_potential(m, r, up, area)
    if dome:  # the lower half is the dome's image in the bed
        direct = direct[:order, :order] + direct[:order, : order - 1 : -1]
        r, up, area = r[:order], up[:order], area[:order]
    echo, echo_slope = _echo(m, ka, submergence, depth, r, up, dome=dome)

    rising, falling = np.exp(ka * up), np.exp(-ka * (up + 2 * (depth - submergence)))
    bessel, bessel_slope = special.jv(m, ka * r), special.jvp(m, ka * r)
    incident = (rising + falling) * bessel
    slope = ka * ((rising - falling) * bessel * up + (rising + falling) * bessel_slope * r)
    # On a sphere, the outward slope of 1/R is -1/(2R): (14).
    sources = np.linalg.solve(2 * np.pi * np.eye(r.size) + direct / 2 - echo_slope * area, slope)
    normal = (r if m else up) * area
    return normal @ (incident + (direct + echo * area) @ sources), normal @ incident


def _own_potential(m: int, r: Array, up: Array, area: Array) -> Array:
    """The 1/R potential of each ring's mode `m` on every ring, shape (n, n), by elliptic integrals.

    The n rings have radius `r`, height `up` above the centre and `area` per radian, in radii. A
    ring's value on itself is what makes the sum exact for sin^m θ.
    """
    reach = np.hypot(r[:, None] + r, up[:, None] - up)
    parameter = 4 * np.outer(r, r) / reach**2
    np.fill_diagonal(parameter, 0.5)
    first, second = special.ellipk(parameter), special.ellipe(parameter)
    matrix = 4 / reach * (((2 - parameter) * first - 2 * second) / parameter if m else first) * area
    np.fill_diagonal(matrix, 0.0)
    return matrix + np.diag(4 * np.pi / (2 * m + 1) - matrix @ r**m / r**m)


def _echo(
    m: int, ka: float, submergence: float, depth: float, r: Array, up: Array, *, dome: bool
) -> tuple[ComplexArray, ComplexArray]:
    """The surface's and the bed's part of the Green function between rings, and its outward slope.

    Each has shape (n, n), for the mode `m` of the integral form of Iwata's (11). Lengths are in
    radii, and `r` and `up` are as in `_own_potential`.
    """
    gap = max(min(submergence, np.inf if dome else depth - submergence) - 1, 0.02)
    dip, deep_ka = min(ka, 2.0), ka * np.tanh(ka * depth)
    step = _STEP * dip / ka
    t = np.exp(np.arange(np.log(min(ka, 1 / depth)) - 14, np.log(12 / gap + 3 * ka), step))
    k = t - 0.5j * dip * t / (dip + t)  # below the pole, but never far: J_m grows off the axis
    across = np.exp(-k * depth)
    weight = (
        2
        * np.pi
        * step
        * t
        * (1 - 0.5j * (dip / (dip + t)) ** 2)
        / (k - deep_ka - (k + deep_ka) * across**2)
    )
    z, kr = (up - submergence)[:, None], r[:, None] * k
    rising, falling = np.exp(k * z), np.exp(-k * (z + depth))
    bessel = special.jv(m, kr)
    slope = special.jv(0, kr) - bessel / kr if m else -special.jv(1, kr)
    from_bed = (k + deep_ka) * across**2 if dome else k - deep_ka
    upward = ((k + deep_ka) * (rising + across * falling) * bessel * weight).T
    downward = (((k + deep_ka) * across * rising + from_bed * falling) * bessel * weight).T
    tilt, lift = slope * r[:, None], bessel * up[:, None]
    return (
        (rising * bessel) @ upward + (falling * bessel) @ downward,
        (k * rising * (tilt + lift)) @ upward + (k * falling * (tilt - lift)) @ downward,
    )
