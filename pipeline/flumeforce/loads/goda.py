"""Goda's design formulas that need no integration. Lengths in m; `weight` is ρg."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import ellipe, ellipk

from flumeforce.arrays import Array
from flumeforce.diffraction.piles import single_pile_coefficient
from flumeforce.kinematics.dispersion import depth_profiles, wave_number
from flumeforce.kinematics.flow import RegularFlow, cycle_phases
from flumeforce.kinematics.theories import regular_wave
from flumeforce.kinematics.validity import breaking_height
from flumeforce.kinematics.wave import RegularWave
from flumeforce.loads.bodies.cylinder import Cylinder

RECOMMENDED = {"CD": 1.0, "CM": 2.0, "CL": 1.0}  # for piles he gives C_D as 0.7 to 1.0
TENSION_FACTOR, COMPRESSION_FACTOR = 1.25, 1.32  # section 8


class PileFactors(NamedTuple):
    """Peak drag = ρg C_D D H² K_D and peak inertia = ρg C_M D² H K_M, acting S_D and S_M above
    the bed: (6) to (9)."""

    K_D: float
    K_M: float
    S_D: float
    S_M: float


def pile_factors(wave: RegularWave, gravity: float) -> PileFactors:
    """Goda's K_D and K_M (dimensionless) and S_D and S_M (m) of (6) to (9), for a pile in `wave`.

    They come from Morison's equation up to the moving surface, in the wave's own theory, and not
    from his charts. `gravity` is in m/s².
    """
    flow, pile = RegularFlow(wave, cycle_phases()), Cylinder(1.0)
    force, moment = (
        {
            name: np.abs(term).max()
            for name, term in pile.terms(flow, load, density=1 / gravity, pivot=-wave.depth).items()
        }
        for load in ("force_x", "moment_y")
    )
    drag, inertia = force["drag"], force["inertia"]
    return PileFactors(
        drag / wave.height**2,
        inertia / wave.height,
        moment["drag"] / drag,
        moment["inertia"] / inertia,
    )


def combined_peak(drag: float, inertia: float) -> float:
    """The peak of a load from the peaks of its `drag` and `inertia`, all in N or all in N·m.

    This is Goda's (10), which is exact for a sinusoidal flow.
    """
    return drag + inertia**2 / (4 * drag) if 2 * drag > inertia else inertia


def rectangle_inertia_coefficient(across_over_along: float) -> float:
    """The C_M of a rectangular pile, whose sides across and along the flow have this ratio.

    It gives Goda's Table 1, by Schwarz and Christoffel's mapping of the rectangle onto a circle.
    """

    def side(m: float) -> float:
        return float(ellipe(m) - (1 - m) * ellipk(m))

    m = brentq(lambda m: side(m) - across_over_along * side(1 - m), 1e-12, 1 - 1e-12)
    return np.pi * m / (4 * side(m) * side(1 - m))


def diffraction_factor(diameter: float, wave_number: ArrayLike) -> Array:
    """The fraction of a slender pile's inertia force that diffraction leaves: Goda's (11) over 2.

    `diameter` is in m and `wave_number` in rad/m. The rise of 3 % at small ka is left out.
    """
    return np.minimum(
        np.abs(single_pile_coefficient(np.multiply(wave_number, diameter / 2))) / 2, 1.0
    )


def limiting_height(period: float, depth: float, slope: float, gravity: float) -> float:
    """The breaking height (m) of waves of `period` (s) in `depth` (m), by Goda's breaker index.

    `slope` is the bed's rise over run, and `gravity` is in m/s². His paper does not print this
    empirical formula, which tends to its (18) in deep water.
    """
    deep_wavelength = gravity * period**2 / (2 * np.pi)
    return float(
        -0.17
        * deep_wavelength
        * np.expm1(-1.5 * np.pi * depth / deep_wavelength * (1 + 15 * slope ** (4 / 3)))
    )


class Impact(NamedTuple):
    height: float  # m, of the breaker
    crest: float  # m above still water
    force: float  # N
    duration: float  # s


def breaking_impact(
    period: float,
    depth: float,
    diameter: float,
    *,
    slope: float,
    curling: float | None,
    weight: float,
    gravity: float,
) -> Impact:
    """The peak force (N) and duration (s) of a breaker's impact on a pile: Goda's (12).

    The breaker has the `limiting_height`, and the celerity and the ratio of crest to height of a
    steady wave at 95 % of its greatest height.

    Parameters
    ----------
    period : s
    depth, diameter : m
    slope
        The bed's rise over run.
    curling
        His dimensionless curling factor λ. None takes it from the slope.
    weight, gravity : N/m³, m/s²
    """
    highest = breaking_height(2 * np.pi / float(wave_number(period, depth, gravity=gravity)), depth)
    steady = regular_wave(0.95 * highest, period, depth, gravity=gravity)
    height = limiting_height(period, depth, slope, gravity)
    crest = height * float(steady.elevation(0.0)) / steady.height
    if curling is None:  # the upper ends of his ranges, at slopes of 1/100 and 1/10
        curling = float(np.interp(np.log10(slope + 1e-9), [-2, -1], [0.1, 0.5]))
    factor = np.pi * steady.celerity**2 * crest / (2 * gravity * height**2)
    return Impact(
        height,
        crest,
        weight * diameter * height**2 * factor * curling,
        diameter / (2 * steady.celerity),
    )


class HullLoads(NamedTuple):
    """Amplitudes, N."""

    by_pressure: float  # (16)
    by_inertia: float  # (17)
    uplift: float  # in phase with the surface amidships


def hull_loads(
    wave: RegularWave, length: float, beam: float, draft: float, *, weight: float
) -> HullLoads:
    """The amplitudes (N) of the loads on a fixed, box-shaped hull in `wave`: Goda's (16) and (17).

    The uplift is linear theory's undisturbed pressure, integrated over the bottom, as in his
    section 5. `length` (along the waves), `beam` and `draft` are in m, and `weight` (ρg) in N/m³.
    """
    k, scale = wave.wave_number, weight * beam * wave.height
    inertia = rectangle_inertia_coefficient(beam / length) * float(diffraction_factor(length, k))
    decay = float(depth_profiles(k, -draft, wave.depth)[0])
    sine = np.sin(k * length / 2)
    return HullLoads(
        scale * draft * sine, scale * draft * inertia * k * length / 2, scale * decay * sine / k
    )
