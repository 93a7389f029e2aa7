"""Stream-function waves after Rienecker and Fenton (1981), solved from the period.

In the frame of the wave, ψ = -c z + Σ B_j sinh jk(z + h) / cosh jkh · cos jkx. The unknowns
[B_1..B_N, η_0..η_N, k, q, r] make the surface a streamline (ψ = -q) of constant pressure
(Bernoulli constant r) at N + 1 points from crest to trough. Lengths are in units of the linear
1/k and gravity is 1, so the equations are scaled alike at any depth.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from flumeforce.arrays import Array
from flumeforce.errors import WaveError
from flumeforce.kinematics.dispersion import depth_profiles, wave_number
from flumeforce.kinematics.wave import RegularWave, WaveProblem

_ORDERS = (12, 18, 26, 36, 48, 64, 96, 128)
_CONVERGED = 1e-7  # the last velocity harmonic at the crest, relative to the sum of all
_ACCEPTABLE = 2e-3


@dataclass(frozen=True)
class _Scaled:
    depth: float
    omega: float
    current: float
    returned: float  # 1 / depth where the drift is returned, and otherwise 0
    by_first_harmonic: bool

    def mean_flow(self, q: float) -> float:
        """The mean velocity at a fixed point, from continuity; -`q` is the waves' volume flux.

        Both are in the module's scaled units.
        """
        return self.current + self.returned * q


def stream_wave(wanted: WaveProblem) -> RegularWave:
    """The fully nonlinear wave for `wanted`, both in SI, after Rienecker and Fenton (1981).

    It has as many harmonics as convergence needs. Raises `WaveError` if none is found.
    """
    height, period, current, gravity = wanted.height, wanted.period, wanted.current, wanted.gravity
    k0 = float(wave_number(period, wanted.depth, gravity=gravity, current=current))
    depth = min(wanted.depth, 1e3 / k0)  # keeps an infinite depth out of the equations
    speed = np.sqrt(gravity / k0)
    problem = _Scaled(
        k0 * depth,
        2 * np.pi / period / (k0 * speed),
        current / speed,
        wanted.return_current / (k0 * depth),
        wanted.by_first_harmonic,
    )
    state = None
    if wanted.near and wanted.near.velocity_harmonics.size >= _ORDERS[0]:
        state = _newton(problem, k0 * height, _state_of(wanted.near, problem, k0, speed))
    if state is None or _tail(problem, state) > _ACCEPTABLE:
        state = _converged(problem, k0 * height)
    if state is None:
        raise WaveError(
            f"No steady wave of height {height:.4g} m and period {period:.4g} s was found in "
            f"{depth:.4g} m of water: it is at the point of breaking, or too long for a Fourier "
            "series. Check the height, the depth and their units."
        )
    b, surface, k = _unpack(state)
    return wanted.solution(
        k * k0,
        _cosine_series(surface)[1:] / k0,
        np.arange(1, b.size + 1) * k * b * speed,
        height=float(surface[0] - surface[-1]) / k0 if wanted.by_first_harmonic else height,
        current=current + problem.returned * float(state[-2] * speed),
    )


def _state_of(wave: RegularWave, problem: _Scaled, k0: float, speed: float) -> Array:
    j, k = np.arange(1, wave.velocity_harmonics.size + 1), wave.wave_number / k0
    surface = k0 * wave.elevation_at_phase(np.linspace(0, np.pi, j.size + 1))
    drift = (wave.current / speed - problem.current) * problem.depth if problem.returned else 0.0
    return np.concatenate([wave.velocity_harmonics / (j * k * speed), surface, [k, drift, 0.0]])


def _converged(problem: _Scaled, height: float) -> Array | None:
    # Long waves have narrow crests, which a low order cannot even start to follow.
    lowest = min(0.9 * 2 * np.pi / problem.depth * np.sqrt(2 * height / problem.depth), _ORDERS[-1])
    best, best_tail = None, np.inf
    for order in (n for n in _ORDERS if n >= lowest):
        if best is None:
            state = _raise_height(problem, height, order)
        else:
            state = _newton(problem, height, _with_order(best, order))
        if state is None and best is None:
            continue
        if state is None or (tail := _tail(problem, state)) >= best_tail:
            break  # rounding has overtaken truncation
        best, best_tail = state, tail
        if tail < _CONVERGED:
            break
    return best if best_tail <= _ACCEPTABLE else None


def _unpack(state: Array) -> tuple[Array, Array, float]:
    order = (state.size - 4) // 2
    return state[:order], state[order:-3], float(state[-3])


def _cosine_series(surface: Array) -> Array:
    series = np.fft.rfft(np.concatenate([surface, surface[-2:0:-1]])).real / (surface.size - 1)
    series[[0, -1]] /= 2
    return series


def _with_order(state: Array, order: int) -> Array:
    b, surface, _ = _unpack(state)
    nodes = np.cos(np.linspace(0, np.pi, order + 1))
    finer = np.polynomial.chebyshev.chebval(nodes, _cosine_series(surface))
    return np.concatenate([b, np.zeros(order - b.size), finer, state[-3:]])


def _tail(problem: _Scaled, state: Array) -> float:
    b, surface, k = _unpack(state)
    j = np.arange(1, b.size + 1)
    at_crest = j * b * depth_profiles(j * k, surface[0], problem.depth)[0]
    return float(np.abs(at_crest[-2:]).max() / abs(at_crest.sum()))


def _raise_height(problem: _Scaled, height: float, order: int) -> Array | None:
    """Follow the solution up from still water, so as not to land on a wave with two crests."""
    c, tanh = problem.omega - problem.current, np.tanh(problem.depth)
    state = np.concatenate([np.zeros(2 * order + 1), [1.0, 0.0, c**2 / 2]])
    slope = np.zeros_like(state)
    slope[0] = c / tanh / 2
    slope[order:-3] = np.cos(np.linspace(0, np.pi, order + 1)) / 2
    reached, step = 0.0, min(height, 0.4 * tanh**3)
    for _ in range(80):
        target = min(reached + step, height)
        solved = _newton(problem, target, state + slope * (target - reached))
        if solved is None:
            step = (target - reached) / 2
            if step < 2e-3 * reached:
                break
        elif target == height:
            return solved
        else:
            slope = (solved - state) / (target - reached)
            state, reached, step = solved, target, min(1.6 * step, 0.2 * tanh)
    return None


def _newton(problem: _Scaled, height: float, state: Array) -> Array | None:
    with np.errstate(all="ignore"):
        for _ in range(12):
            residual, jacobian, u = _equations(problem, height, state)
            if not np.isfinite(jacobian).all():
                return None
            converged = np.abs(residual).max() < 1e-11 * height + 1e-14
            if converged:
                falls = np.diff(_unpack(state)[1]).max() < 1e-3 * height
                return state if falls and u.max() < 0 else None
            try:
                state = state - np.linalg.solve(jacobian, residual)
            except np.linalg.LinAlgError:
                return None
    return None


@cache
def _collocation(order: int) -> tuple[Array, Array, Array, Array]:
    """j; cos and sin of jkx at the points from crest to trough; the points' weights in a mean."""
    j = np.arange(1.0, order + 1)
    angle = np.outer(np.linspace(0, np.pi, order + 1), j)
    return j, np.cos(angle), np.sin(angle), np.r_[0.5, np.ones(order - 1), 0.5] / order


@cache
def _ends(order: int) -> Array:
    """The weights that take the trough from the crest."""
    return np.r_[1.0, np.zeros(order - 1), -1.0]


def _equations(problem: _Scaled, height: float, state: Array) -> tuple[Array, Array, Array]:
    """Rienecker and Fenton's residuals, their Jacobian, and the surface's u in the wave's frame.

    `state` holds the 2N + 4 unknowns; all is in the module's scaled units. The rows are the
    streamline and Bernoulli conditions at N + 1 points each, the mean level, and the `height`.
    """
    b, surface, k = _unpack(state)
    order, q, r = b.size, state[-2], state[-1]
    j, cos, sin, weights = _collocation(order)
    jk, z = j * k, surface[:, None]
    cosh, sinh = depth_profiles(jk, z, problem.depth)
    c = problem.omega / k - problem.mean_flow(q)
    size = 4 * weights * cos[:, 0] if problem.by_first_harmonic else _ends(order)
    psi_b, u_b, w_b = sinh * cos, jk * cosh * cos, jk * sinh * sin
    u, w = u_b @ b - c, w_b @ b
    residual = np.concatenate(
        [
            psi_b @ b - c * surface + q,
            (u**2 + w**2) / 2 + surface - r,
            [weights @ surface, size @ surface - height],
        ]
    )

    decay = np.exp(-2 * jk * problem.depth)
    bed = j * problem.depth * 2 * decay / (1 + decay)  # j h (1 - tanh jkh)
    image = 2 * j * problem.depth * np.exp(-jk * (z + 2 * problem.depth)) / (1 + decay)
    sinh_k = j * z * cosh + bed * sinh + image
    cosh_k = j * z * sinh + bed * cosh - image
    c_k = -problem.omega / k**2
    u_k = (u + c) / k + (jk * cosh_k * cos) @ b - c_k
    w_k = w / k + (jk * sinh_k * sin) @ b
    u_z, w_z = (jk**2 * sinh * cos) @ b, (jk**2 * cosh * sin) @ b

    jacobian = np.zeros((state.size, state.size))
    streamline, pressure = jacobian[: order + 1], jacobian[order + 1 : -2]
    streamline[:, :order] = psi_b
    streamline[:, order:-3] = np.diag(u)
    streamline[:, -3] = (sinh_k * cos) @ b - c_k * surface
    streamline[:, -2] = 1 + problem.returned * surface
    pressure[:, -2] = problem.returned * u
    pressure[:, :order] = u[:, None] * u_b + w[:, None] * w_b
    pressure[:, order:-3] = np.diag(u * u_z + w * w_z + 1)
    pressure[:, -3] = u * u_k + w * w_k
    pressure[:, -1] = -1
    jacobian[-2, order:-3] = weights
    jacobian[-1, order:-3] = size
    return residual, jacobian, u
