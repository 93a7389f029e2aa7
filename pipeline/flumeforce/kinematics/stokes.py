"""Stokes waves after Fenton (1985), "A fifth-order Stokes theory for steady waves"."""

import numpy as np

from flumeforce.errors import WaveError
from flumeforce.kinematics.dispersion import wave_number
from flumeforce.kinematics.wave import RegularWave, WaveProblem

_DEEP_KH = 18.0  # the scaled coefficients stop changing here, long before cosh(5kh) overflows


def stokes_wave(order: int, problem: WaveProblem) -> RegularWave:
    """The Stokes wave for `problem`, both in SI: Fenton's (1985) expansion in ε = kH/2.

    `order` is 2, 3 or 5.
    """
    height, depth, gravity = problem.height, problem.depth, problem.gravity
    k = _solve_dispersion(problem, order)
    c, eps = _coefficients(k * depth, order), k * height / 2
    elevation = np.array(
        [
            eps + eps**3 * c["B31"] - eps**5 * (c["B53"] + c["B55"]),
            eps**2 * c["B22"] + eps**4 * c["B42"],
            -(eps**3) * c["B31"] + eps**5 * c["B53"],
            eps**4 * c["B44"],
            eps**5 * c["B55"],
        ]
    )
    j = np.arange(1, order + 1)
    potential = np.array([sum(eps**i * c.get(f"A{i}{n}", 0.0) for i in j) for n in j])
    velocity = (
        c["C0"] * np.sqrt(gravity / k) * j * potential * np.cosh(j * min(k * depth, _DEEP_KH))
    )
    return problem.solution(k, elevation[:order] / k, velocity, current=_mean_flow(problem, k, c))


def _mean_flow(problem: WaveProblem, k: float, c: dict[str, float]) -> float:
    """The mean velocity (m/s) at a fixed point, which in a closed flume returns the waves' drift.

    The drift is from Fenton's (1985) coefficients `c`, at the wave number `k` (rad/m).
    """
    if not problem.return_current:
        return problem.current
    eps = k * problem.height / 2
    flux = np.sqrt(problem.gravity / k**3) * (eps**2 * c["D2"] + eps**4 * c["D4"])
    return float(problem.current + flux / problem.depth)


def _coefficients(kh: float, order: int) -> dict[str, float]:
    from raschii.wave_stokes import stokes_coefficients

    return stokes_coefficients(min(kh, _DEEP_KH), order)


def _solve_dispersion(problem: WaveProblem, order: int) -> float:
    """The wave number (rad/m) at which Fenton's (1985) celerity to `order` gives the period."""
    height, period, depth = problem.height, problem.period, problem.depth
    current, gravity = problem.current, problem.gravity

    def mismatch(k: float) -> float:
        c, eps = _coefficients(k * depth, order), k * height / 2
        speed = np.sqrt(gravity / k) * (c["C0"] + eps**2 * c["C2"] + eps**4 * c["C4"])
        return float(k * (speed + _mean_flow(problem, k, c)) - 2 * np.pi / period)

    linear = k = float(wave_number(period, depth, gravity=gravity, current=current))
    for _ in range(50):
        value = mismatch(k)
        step = value * 1e-6 * k / (mismatch(k * (1 + 1e-6)) - value)
        k -= step
        if not 0.5 * linear < k < 1.5 * linear:
            break
        if abs(step) < 1e-13 * k:
            return k
    ursell = height * (2 * np.pi / linear) ** 2 / depth**3
    raise WaveError(
        f"Stokes theory of order {order} has no solution for this wave (Ursell number "
        f'{ursell:.0f}). Use the theory "stream" or "auto".'
    )
