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
    """The peak of the sum, from the peaks of its parts: (10), exact for a sinusoidal flow."""
    return drag + inertia**2 / (4 * drag) if 2 * drag > inertia else inertia


def rectangle_inertia_coefficient(across_over_along: float) -> float:
    """Table 1, by Schwarz and Christoffel's mapping of the rectangle onto a circle."""

    def side(m: float) -> float:
        return float(ellipe(m) - (1 - m) * ellipk(m))

    m = brentq(lambda m: side(m) - across_over_along * side(1 - m), 1e-12, 1 - 1e-12)
    return np.pi * m / (4 * side(m) * side(1 - m))


def diffraction_factor(diameter: float, wave_number: ArrayLike) -> Array:
    """What (11) leaves of a slender pile's inertia; its rise of 3 % at small ka is left out."""
    return np.minimum(
        np.abs(single_pile_coefficient(np.multiply(wave_number, diameter / 2))) / 2, 1.0
    )


def limiting_height(period: float, depth: float, slope: float, gravity: float) -> float:
    """Goda's empirical breaker index, which tends to (18) in deep water."""
    deep = gravity * period**2 / (2 * np.pi)
    return float(-0.17 * deep * np.expm1(-1.5 * np.pi * depth / deep * (1 + 15 * slope ** (4 / 3))))


class Impact(NamedTuple):
    height: float  # of the breaker
    crest: float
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
    """(12). The breaker has the celerity and the crest's share of a nearly highest steady wave."""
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
    k, scale = wave.wave_number, weight * beam * wave.height
    inertia = rectangle_inertia_coefficient(beam / length) * float(diffraction_factor(length, k))
    decay = float(depth_profiles(k, -draft, wave.depth)[0])
    sine = np.sin(k * length / 2)
    return HullLoads(
        scale * draft * sine, scale * draft * inertia * k * length / 2, scale * decay * sine / k
    )
