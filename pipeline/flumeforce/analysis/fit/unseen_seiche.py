"""What a seiche does to C_D in a sea, where its flow is in the load but not in the kinematics."""

import numpy as np

from flumeforce.analysis.fit.channel_fit import ChannelFit
from flumeforce.analysis.fit.residual import residual_of
from flumeforce.arrays import in_blocks
from flumeforce.fitting.uncertainty import Uncertainty
from flumeforce.signals.long_waves import LONG_PERIODS
from flumeforce.signals.slow_lines import slow_spectrum

_NEGLIGIBLE = 0.02  # the seiche's share of the drag's variance
_FEWEST_PERIODS = 20


def unseen_seiche(fitted: ChannelFit, period: float) -> dict[str, Uncertainty]:
    """By free term; empty where the load shows none."""
    if "drag" not in fitted.fit.free or not (error := _error_of_drag(fitted, period)):
        return {}
    return dict.fromkeys(fitted.fit.free, Uncertainty(0.0)) | {"drag": error}


def _error_of_drag(fitted: ChannelFit, period: float) -> Uncertainty | None:
    """It raises C_D, unless the kinematics hold a part of it, which may be too much.

    A sea's drag grows as the r.m.s. of the whole flow. The seiche's share of that flow's variance
    is about its share of the drag's, and its own drag is the slow line that the fit leaves.
    """
    fit, load = fitted.fit, fitted.load
    duration, drag = load.end - load.start, fit.coefficients["drag"]
    index = list(fit.coefficients).index("drag")
    variance = drag**2 * fit.covariance[index, index]
    left = (1 - fit.r_squared) * fit.covariance[-1, -1]
    if duration < _FEWEST_PERIODS * period or not 0 < _NEGLIGIBLE * variance < left:
        return None
    residual = residual_of(fitted)
    means = in_blocks(residual.values, round(period * load.sample_rate)).mean(axis=1)
    if means.var() < _NEGLIGIBLE * variance / 2:
        return None
    highest = 1 / (LONG_PERIODS * period)
    spectrum = slow_spectrum(residual, duration, highest)
    if (line := spectrum.strongest()) is None:
        return None
    size = abs(spectrum.amplitudes[line])
    if (share := size**2 / 2 / variance) <= _NEGLIGIBLE:
        return None
    excess = float(drag * (1 - 1 / np.sqrt(1 + share)))
    modelled = slow_spectrum(load.with_values(drag * fitted.terms["drag"]), duration, highest)
    if abs(modelled.amplitudes[line]) > size / 2:
        return Uncertainty(abs(excess))
    return Uncertainty(abs(excess) / 2, offset=-excess)
