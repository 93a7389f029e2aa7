"""How high a wave can be, and how far each theory reaches."""

from typing import NamedTuple

import numpy as np

from flumeforce.kinematics.wave import RegularWave

# The highest wave of a period is about this much longer than the linear one (1.193 in deep water).
_LENGTHENING = 1.19


class Excess(NamedTuple):
    """A measure of the wave that lies past what a theory allows."""

    measure: str
    value: float
    limit: float


def breaking_height(linear_wavelength: float, depth: float) -> float:
    """The highest steady wave (m) over a flat bed: Fenton's (1990) fit to Williams's results.

    `depth` is in m. The fit takes that wave's own length: `_LENGTHENING` × `linear_wavelength` (m).
    """
    ratio = _LENGTHENING * linear_wavelength / depth
    numerator = np.polyval([0.0077829, 0.0095721, 0.141063], ratio)
    denominator = np.polyval([0.0093407, 0.0317567, 0.0788340, 1.0], ratio)
    return float(_LENGTHENING * linear_wavelength * numerator / denominator)


class Range(NamedTuple):
    """The waves for which a theory holds."""

    most_ursell: float = np.inf
    most_height: float = np.inf  # over the breaking height
    least_depth: float = 0.0  # over the wavelength

    def excess(self, wave: RegularWave, linear_wavelength: float) -> Excess | None:
        """The first limit that `wave` oversteps, if any."""
        if (depth := wave.depth / linear_wavelength) < self.least_depth:
            return Excess("depth over wavelength", depth, self.least_depth)
        if wave.ursell > self.most_ursell:
            return Excess("the Ursell number", wave.ursell, self.most_ursell)
        fraction = wave.height / breaking_height(linear_wavelength, wave.depth)
        if fraction > self.most_height:
            return Excess("height over breaking height", fraction, self.most_height)
        return None
