"""What a fit and its residual say about the run."""

from collections.abc import Mapping

import numpy as np

from flumeforce.analysis.fit.channel_fit import ChannelFit
from flumeforce.analysis.flags import Flag, flag_above, flag_below
from flumeforce.analysis.results.coefficient import ASSUMED, Coefficient
from flumeforce.analysis.results.fit import Spectrum
from flumeforce.arrays import median
from flumeforce.loads.morison import total_load
from flumeforce.signals.series import Signal
from flumeforce.signals.spectra import density_spectrum

SYMBOLS = {"drag": "CD", "inertia": "CM"}  # Morison's own terms
_WIDEST_INTERVAL = 0.3  # half-width over the coefficient
_SMALLEST_SHARE = 0.1  # a term's peak over the other's; below this, 1 % of model error is 10 %
_POOREST_FIT = 0.9
_LOUDEST_RINGING = 0.03  # r.m.s., over the load's


def residual_spectrum(fitted: ChannelFit, period: float) -> Spectrum:
    load, fit = fitted.load, fitted.fit
    residual = load.values - fit.zero - total_load(fitted.terms, fit.coefficients)
    return Spectrum(*density_spectrum(load.with_values(residual), 8 * period), f"({load.unit})²/Hz")


def term_peaks(fitted: ChannelFit) -> dict[str, float]:
    """The largest size of the drag part and of the inertia part."""
    values = fitted.fit.coefficients
    return {term: np.abs(values[term] * fitted.terms[term]).max() for term in SYMBOLS}


def quality_flags(
    fitted: ChannelFit, residual: Spectrum, peaks: Mapping[str, float], period: float
) -> list[Flag]:
    main = max(peaks, key=lambda term: peaks[term])
    return [
        *_ringing(residual, period, fitted.load),
        *flag_below("poor_fit", "R²", fitted.fit.r_squared, _POOREST_FIT),
        *flag_below("reversed_sign", f"The {main} coefficient", fitted.fit.coefficients[main], 0.0),
    ]


def wide_interval(term: str, coefficient: Coefficient) -> list[Flag]:
    width = coefficient.without(ASSUMED).half_width / max(abs(coefficient.value), 1e-12)
    measure = f"Half the interval of {SYMBOLS[term]} over its value"
    return flag_above(f"{term}_unresolved", measure, width, _WIDEST_INTERVAL)


def unresolved(term: str, coefficient: Coefficient, peaks: Mapping[str, float]) -> list[Flag]:
    """For the in-line load, whose smaller term may also drown in the larger one's error."""
    if not coefficient.budget:
        return []
    return wide_interval(term, coefficient) or flag_below(
        f"{term}_unresolved",
        f"The peak {term} over the other term's",
        peaks[term] / max(peaks.values()),
        _SMALLEST_SHARE,
    )


def _ringing(residual: Spectrum, period: float, load: Signal) -> list[Flag]:
    """A peak in the residual, apart from the low harmonics that Morison's equation misses."""
    frequency, density = residual.frequency, residual.density
    order = frequency * period
    suspect = (order > 3.3) | ((order > 1.5) & (np.abs(order - np.round(order)) > 0.3))
    if not suspect.any():
        return []
    peak = frequency[suspect][np.argmax(density[suspect])]
    near = suspect & (np.abs(frequency - peak) <= max(0.1 * peak, 2 * frequency[1]))
    around = suspect & (np.abs(frequency - peak) <= 0.6 * peak)
    floor = median(density[around])
    if density[near].max() < 8 * floor:
        return []
    share = np.sqrt(max((density[near] - floor).sum(), 0) * frequency[1]) / load.values.std()
    measure = f"The residual's r.m.s. near {peak:.3g} Hz over the load's"
    return flag_above("ringing", measure, share, _LOUDEST_RINGING)
