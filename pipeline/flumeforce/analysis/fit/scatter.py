"""The uncertainty that the differences between waves give the coefficients."""

from math import hypot

import numpy as np

from flumeforce.analysis.fit.channel_fit import ChannelFit
from flumeforce.arrays import Array
from flumeforce.fitting.uncertainty import Uncertainty, block_scatter, error_of_mean
from flumeforce.signals.swings import find_swing

_FEWEST_BLOCKS = 8


def scatter(fitted: ChannelFit, is_periodic: bool) -> dict[str, Uncertainty]:
    """From whole waves: the residual is too correlated for single samples to count."""
    count, edges = fitted.edges.size - 1, fitted.edges
    if is_periodic and count >= 3:
        return {term: _error_of_waves(fitted.each_wave[term]) for term in fitted.fit.free}
    if count < _FEWEST_BLOCKS:
        edges = np.linspace(0, fitted.load.values.size, _FEWEST_BLOCKS + 1).astype(np.intp)
    return block_scatter(fitted.terms, fitted.load.values, fitted.fit, edges)


def _error_of_waves(each: Array) -> Uncertainty:
    """A seiche swings the coefficients evenly, and only its unfinished cycle moves their mean."""
    plain = error_of_mean(each)
    if not (swing := find_swing(each)):
        return plain
    unfinished = swing.amplitude / (np.pi * swing.cycles)  # at most
    # Drag is not linear, so a swing also leaves something of the order of its square.
    rectified = swing.amplitude**2 / max(abs(each.mean()), swing.amplitude) / 2
    sd = hypot(error_of_mean(swing.rest).sd, unfinished / 2, rectified)
    return Uncertainty(sd, each.size - 4) if sd < plain.sd else plain
