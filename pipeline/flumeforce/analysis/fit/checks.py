"""What a fit says about the run."""

from collections.abc import Mapping

import numpy as np

from flumeforce.analysis.fit.channel_fit import ChannelFit
from flumeforce.analysis.fit.residual import slow_residual_hint
from flumeforce.analysis.flags import Flag, flag_above, flag_below
from flumeforce.analysis.results.coefficient import ASSUMED, Coefficient

SYMBOLS = {"drag": "CD", "inertia": "CM"}  # Morison's own terms
_WIDEST_INTERVAL = 0.3  # half-width over the coefficient
_SMALLEST_SHARE = 0.1  # a term's peak over the other's; below this, 1 % of model error is 10 %
_POOREST_FIT = 0.9


def term_peaks(fitted: ChannelFit) -> dict[str, float]:
    """The largest size of the drag part and of the inertia part."""
    values = fitted.fit.coefficients
    return {term: np.abs(values[term] * fitted.terms[term]).max() for term in SYMBOLS}


def quality_flags(fitted: ChannelFit, peaks: Mapping[str, float], period: float) -> list[Flag]:
    main = max(peaks, key=lambda term: peaks[term])
    poor = flag_below("poor_fit", "R²", fitted.fit.r_squared, _POOREST_FIT)
    return [
        *(flag._replace(hint=slow_residual_hint(fitted, period)) for flag in poor),
        *flag_below("reversed_sign", f"The {main} coefficient", fitted.fit.coefficients[main], 0.0),
    ]


def is_resolved(coefficient: Coefficient) -> bool:
    return not _relative_width(coefficient) > _WIDEST_INTERVAL


def _relative_width(coefficient: Coefficient) -> float:
    return coefficient.without(ASSUMED).half_width / max(abs(coefficient.value), 1e-12)


def wide_interval(term: str, coefficient: Coefficient) -> list[Flag]:
    width = _relative_width(coefficient)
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
