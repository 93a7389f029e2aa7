"""Iwata's findings on the flow round a small sphere."""

from typing import NamedTuple

import numpy as np

# Table 1 and section 4.2: each regime, and the KC at which it begins.
REGIMES = {
    "oscillating": {
        "no separation": 0, "laminar separation": 4, "developing vortex ring": 7,
        "fully developed vortex ring": 10,
    },
    "rotating": {
        "no separation": 0, "vortex filament": 3, "turbulent separation": 5,
        "developing turbulent wake": 7, "fully developed turbulent wake": 10,
    },
}  # fmt: skip
SURFACE_FACTORS = {0.011: 1.8, 0.014: 2.8, 0.018: 4.4, 0.022: 5.2}  # (34), by h/gT²
FLATTEST_MORISON_ORBIT = 1 / 3  # w_m/u_m


class FlowRegime(NamedTuple):
    pattern: str
    separates: bool
    regime: str | None
    submergence: float  # of the centre, over the depth
    above_bed: float  # the centre's height, in diameters
    cover: float  # the centre's depth under the troughs, in diameters


def flow_pattern(w_over_u: float) -> str:
    """The pattern of the flow, from the ratio of w_max to u_max at the centre: Iwata's (24)."""
    if w_over_u < FLATTEST_MORISON_ORBIT:
        return "oscillating"
    return "rotating" if w_over_u > 1 / 2 else "transitional"


def separates(kc: float, reynolds: float) -> bool:
    """Whether the flow leaves the sphere at these KC and Reynolds numbers: Iwata's (25)."""
    return bool(reynolds * kc**3 >= 5.7e5)


def regime(pattern: str, kc: float) -> str | None:
    """The regime of a `flow_pattern` at `kc`, from Iwata's Table 1; None for a transitional one."""
    return next(
        (name for name, start in reversed(REGIMES.get(pattern, {}).items()) if kc >= start), None
    )


def near_surface_coefficient(cover: float, h_gt2: float) -> float | None:
    """The dimensionless C_F of Iwata's (34), interpolated in `h_gt2` = h/gT²; None past his range.

    `cover` is δ_F/D, the centre's depth under the troughs in diameters.
    """
    if not 0.0105 < h_gt2 < 0.0225:
        return None
    return float(np.interp(h_gt2, list(SURFACE_FACTORS), list(SURFACE_FACTORS.values())) * cover**2)
