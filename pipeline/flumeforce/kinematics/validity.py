"""How high a wave can be, and how far each theory reaches."""

from typing import NamedTuple

import numpy as np

from flumeforce.kinematics.wave import RegularWave

# The highest wave of a period is about this much longer than the linear one (1.193 in deep water).
_LENGTHENING = 1.19

# theory: (largest Ursell number, largest fraction of the breaking height)
_RANGES = {
    "linear": (10.0, 0.35),
    "deep": (10.0, 0.35),
    "stokes2": (20.0, 0.55),
    "stokes3": (25.0, 0.7),
    "stokes5": (25.0, 0.85),
}
_DEEP_WATER = 0.4  # depth over wavelength; tanh kh is 0.987 here


class Excess(NamedTuple):
    """A measure of the wave that lies past what a theory allows."""

    measure: str
    value: float
    limit: float


def breaking_height(linear_wavelength: float, depth: float) -> float:
    """The highest steady wave (m) over a flat bed: Fenton's (1990) fit to Williams's results."""
    ratio = _LENGTHENING * linear_wavelength / depth
    numerator = np.polyval([0.0077829, 0.0095721, 0.141063], ratio)
    denominator = np.polyval([0.0093407, 0.0317567, 0.0788340, 1.0], ratio)
    return float(_LENGTHENING * linear_wavelength * numerator / denominator)


def range_excess(wave: RegularWave, linear_wavelength: float) -> Excess | None:
    """The first limit of its theory that `wave` oversteps, if any."""
    if wave.theory not in _RANGES:
        return None
    if wave.theory == "deep" and wave.depth / linear_wavelength < _DEEP_WATER:
        return Excess("depth over wavelength", wave.depth / linear_wavelength, _DEEP_WATER)
    most_ursell, most_height = _RANGES[wave.theory]
    if wave.ursell > most_ursell:
        return Excess("the Ursell number", wave.ursell, most_ursell)
    fraction = wave.height / breaking_height(linear_wavelength, wave.depth)
    if fraction > most_height:
        return Excess("height over breaking height", fraction, most_height)
    return None
