"""What the in-line fit and its residual say about the run."""

import numpy as np

from flumeforce.arrays import median
from flumeforce.loads.morison import total_load
from flumeforce.signals.series import Signal
from flumeforce.signals.spectra import density_spectrum
from flumeforce.stages.fit.case import Case
from flumeforce.stages.flags import Flag, flag_above, flag_below
from flumeforce.stages.product import Product, Products, Table
from flumeforce.stages.trust import flag_wide_interval
from flumeforce.stages.waves.window import main_period

_SMALLEST_SHARE = 0.1  # a term's peak over the other's; below this, 1 % of model error is 10 %
_POOREST_FIT = 0.9
_LOUDEST_RINGING = 0.03  # r.m.s., over the load's


def add_checks(product: Product, cases: list[Case], products: Products) -> None:
    case, values = cases[0], product.values
    fit, period = case.fit, main_period(products["waves"].values)
    residual = case.load.values - fit.zero - total_load(case.terms, fit.coefficients)
    frequency, density = density_spectrum(case.load.with_values(residual), 8 * period)
    product.tables["residual_spectrum"] = Table(
        frequency=(frequency, "Hz"), density=(density, f"({case.load.unit})²/Hz")
    )
    product.flags += _ringing(frequency, density, period, case.load)
    product.flags += flag_below("poor_fit", "R²", fit.r_squared, _POOREST_FIT)

    peaks = {t: np.abs(fit.coefficients[t] * case.terms[t]).max() for t in ("drag", "inertia")}
    main = max(peaks, key=lambda term: peaks[term])
    product.flags += flag_below(
        "reversed_sign", f"The {main} coefficient", fit.coefficients[main], 0.0
    )
    if case.role.name != "inline":
        return
    if peaks["inertia"]:
        values["drag_ratio"] = peaks["drag"] / peaks["inertia"]
    for term in fit.free:
        name, column = f"{term}_unresolved", case.role.columns[term]
        product.flags += flag_wide_interval(name, values, column) or flag_below(
            name,
            f"The peak {term} over the other term's",
            peaks[term] / peaks[main],
            _SMALLEST_SHARE,
        )


def _ringing(frequency: np.ndarray, density: np.ndarray, period: float, load: Signal) -> list[Flag]:
    """A peak in the residual, apart from the low harmonics that Morison's equation misses."""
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
