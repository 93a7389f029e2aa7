"""Linear kinematics of any record, frequency by frequency."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import chebyshev

from flumeforce.arrays import Array, ComplexArray
from flumeforce.kinematics.dispersion import depth_profiles
from flumeforce.kinematics.stretching import Stretching, stretched_level
from flumeforce.kinematics.wave import Motion

_LEVELS = 18
_LARGEST_GAIN = 10.0  # from a velocimeter up to the surface, where its noise would take over


@dataclass(frozen=True)
class Components:
    """Waves travelling one way, by frequency, as complex amplitudes at x = 0 (time factor e^iωt).

    `u` and `w` are the velocities at the height `level`.
    """

    wave_number: Array  # negative for waves that travel backwards
    u: ComplexArray
    w: ComplexArray
    level: float = 0.0

    def at(self, z: float, depth: float) -> tuple[ComplexArray, ComplexArray]:
        k = np.abs(self.wave_number)
        here, there = depth_profiles(k, z, depth), depth_profiles(k, self.level, depth)
        u_gain, w_gain = (a / np.maximum(b, 1e-200) for a, b in zip(here, there, strict=True))
        return self.u * np.minimum(u_gain, _LARGEST_GAIN), self.w * np.minimum(
            w_gain, _LARGEST_GAIN
        )


def surface_components(
    elevation: ComplexArray, omega: Array, k: Array, *, depth: float, current: float
) -> Components:
    relative = (omega - k * current) * elevation
    return Components(k, relative / np.tanh(k * depth), 1j * relative)


@dataclass(frozen=True)
class SpectralFlow:
    """Each component of the motion is a Chebyshev series in the logarithm of depth."""

    depth: float
    wave_number: float
    elevation: Array
    series: Array  # (levels, components, n): u, w, ∂u/∂t, ∂w/∂t and perhaps ∂u/∂x, ∂w/∂x
    current: float
    stretching: Stretching
    elsewhere: Callable[[float], "SpectralFlow"]  # the flow that far (m) along
    convected_by_waves: bool = (
        True  # or else the total acceleration is carried by the current alone
    )

    def motion(self, z: Array) -> Motion:
        z = stretched_level(self.stretching, z, self.elevation[:, None], self.depth)
        scale, degree = np.log1p(4 * self.wave_number * self.depth), len(self.series) - 1
        place = 2 * np.log1p(4 * self.wave_number * np.clip(-z, 0, self.depth)) / scale - 1
        basis = chebyshev.chebvander(place, degree)
        if self.stretching == "none" and z.max() > 0:
            # Above still water, short waves would grow without bound; so along the tangent.
            n = np.arange(degree + 1)
            basis += np.maximum(z, 0)[..., None] * (8 * self.wave_number / scale * (-1) ** n * n**2)
        u, w, du_dt, dw_dt, *slopes = (basis @ self.series.transpose(2, 0, 1)).transpose(2, 0, 1)
        u = u + self.current
        if slopes:
            du_dx, dw_dx = slopes
            along, up = (u, w) if self.convected_by_waves else (self.current, 0.0)
            du_dt, dw_dt = du_dt + along * du_dx + up * dw_dx, dw_dt + along * dw_dx - up * du_dx
        return Motion(u, w, du_dt, dw_dt)

    def moved(self, x: float) -> "SpectralFlow":
        return self.elsewhere(x) if x else self

    def part(self, instants: slice) -> "SpectralFlow":
        return replace(
            self,
            elevation=self.elevation[instants],
            series=self.series[..., instants],
            elsewhere=lambda x: self.elsewhere(x).part(instants),
        )


def motion_series(
    trains: list[Components],
    omega: Array,
    synthesize: Callable[[ComplexArray], Array],
    *,
    depth: float,
    wave_number: float,
    total_acceleration: bool,
    only_level: float | None = None,
) -> Array:
    """`SpectralFlow.series`: through the depth, or exact at `only_level` and the same elsewhere."""

    def at(z: float) -> ComplexArray:
        fields = np.zeros((6 if total_acceleration else 4, omega.size), dtype=complex)
        for train in trains:
            velocity = np.array(train.at(z, depth))
            rates = (1, 1j * omega, -1j * train.wave_number)
            fields += np.concatenate([velocity * rate for rate in rates])[: len(fields)]
        return fields

    if only_level is not None:
        return synthesize(at(only_level))[None]
    nodes = chebyshev.chebpts1(_LEVELS)
    levels = -np.expm1((nodes + 1) / 2 * np.log1p(4 * wave_number * depth)) / (4 * wave_number)
    to_series = np.linalg.inv(chebyshev.chebvander(nodes, _LEVELS - 1))
    by_term = np.tensordot(to_series, np.array([at(z) for z in levels]), axes=1)
    first = synthesize(by_term[0])
    series = np.empty((_LEVELS, *first.shape))
    for i, amplitudes in enumerate(by_term):
        series[i] = synthesize(amplitudes) if i else first
    return series
