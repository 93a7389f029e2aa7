"""A sphere, or a dome on the bed, as a series of submerged multipoles (after Thorne).

Lengths are in radii and the time factor is exp(-iωt). A multipole's echo from the surface and the
bed is an integral over wave numbers. It is taken along a ray below the real axis, which passes the
pole of the travelling wave on the side that makes it outgoing.
"""

import numpy as np
from numpy.polynomial import legendre
from scipy.special import gammaln

from flumeforce.arrays import ComplexArray

_RAY = 0.2  # rad below the real axis
_STEP = 0.05  # in log k; the trapezoid rule's error is exp(-2π _RAY / _STEP)


def sphere_by_multipoles(ka: float, submergence: float, depth: float, order: int) -> ComplexArray:
    """A sphere's complex (C_Ix, C_Iz), Iwata's (19), from `order` multipoles after Thorne.

    `ka` is wave number × radius. The centre's `submergence` and the `depth` are in radii.
    """
    above_bed, n = depth - submergence, np.arange(1, order + 1)
    surface, bed, both = _echoes(ka, depth, submergence, above_bed, 2 * order)[:, n[:, None] + n]
    coefficients = []
    for m in (1, 0):
        parity = (-1.0) ** (n + m)
        echo = surface + (parity + parity[:, None]) * both + parity * parity[:, None] * bed
        incident = np.exp((n - 1) * np.log(ka) - gammaln(n + m + 1))
        incident = incident * (1 + parity + parity * np.expm1(-2 * ka * above_bed))
        coefficients.append(3 * _strengths(n, _binomial(n, n, m) * echo, incident)[0] / incident[0])
    return np.array(coefficients)


def hemisphere_by_multipoles(ka: float, depth: float, order: int) -> ComplexArray:
    """A dome's complex C_Ix and mean pressure over its plan, from multipoles after Thorne.

    They are ratios to the undisturbed acceleration and pressure at the bed. `ka` is wave number ×
    radius, `depth` is in radii, and `order` truncates the series.
    """
    echo = 2 * _echoes(ka, depth, depth, depth, 2 * order + 2)[2]
    odd, even = np.arange(1, order + 1, 2), np.arange(2, order + 2, 2)
    incident = np.exp(odd * np.log(ka) - gammaln(odd + 2))
    sway = _strengths(odd, _binomial(odd, odd, 1) * echo[odd[:, None] + odd], incident)
    heave = _strengths(
        even,
        _binomial(even, even, 0) * echo[even[:, None] + even],
        np.exp(even * np.log(ka) - gammaln(even + 1)),
    )
    pressure = np.zeros(even[-1] + 1, dtype=complex)
    pressure[0], pressure[even] = 1 + echo[even] @ heave, heave * (2 * even + 1) / even
    over_plan = legendre.legval(1.0, legendre.legint(legendre.legmulx(pressure)))
    return np.array([3 * sway[0] / incident[0], 2 * over_plan])


def _strengths(n: np.ndarray, echo: ComplexArray, incident: np.ndarray) -> ComplexArray:
    """The multipoles' dimensionless strengths c, derived from no flow through the body.

    For each harmonic n, n (incident + echo · c) = (n + 1) c.
    """
    return np.linalg.solve(np.diag((n + 1) / n) - echo, incident)


def _binomial(regular: np.ndarray, singular: np.ndarray, m: int) -> np.ndarray:
    """(n + s)! / ((n - m)! (s + m)!), over the 2^(n + s) that the echoes carry."""
    s, total = regular[:, None], regular[:, None] + singular
    return np.exp(
        gammaln(total + 1) - gammaln(singular - m + 1) - gammaln(s + m + 1) - total * np.log(2)
    )


def _echoes(
    ka: float, depth: float, submergence: float, above_bed: float, most: int
) -> ComplexArray:
    """The multipoles' reflections from the surface, the bed, and both: shape (3, `most` + 1).

    Each is ∫ (2k)^p / p! × reflection dk for p = 0..`most`, from the boundary conditions of linear
    theory. Lengths are in radii, and `ka` and the result are dimensionless.
    """
    deep_ka = ka * np.tanh(ka * depth)
    highest = (2 * most + 60) / (2 * min(submergence, above_bed))
    k = np.exp(np.arange(np.log(min(ka, 1 / depth)) - 9, np.log(highest), _STEP) - 1j * _RAY)
    weight = _STEP * k / (-(k + deep_ka) * np.expm1(-2 * k * depth) - 2 * deep_ka)
    p = np.arange(most + 1)[:, None]
    powers = p * np.log(2 * k) - gammaln(p + 1)
    return np.array(
        [
            np.exp(powers - 2 * k * distance) @ (weight * (k + sign * deep_ka))
            for distance, sign in ((submergence, 1), (above_bed, -1), (depth, 1))
        ]
    )
