"""A trend's interval, against many campaigns that are drawn at random."""

import numpy as np
import pytest
from pytest import approx

from flumeforce.analysis.coefficient import Coefficient
from flumeforce.analysis.pooling import errors_of
from flumeforce.analysis.uncertainty.sources import REFLECTION
from flumeforce.fitting.trends import fit_power_law, mean_curve
from flumeforce.fitting.uncertainty import Uncertainty

KC = np.geomspace(4, 30, 12)
WAVELENGTHS = np.repeat([1.5, 4.0], 6)
SDS = {
    "scatter": 0.01 + 0 * KC,
    "timing": 0.2 / KC,
    "load gain": 0.02 + 0 * KC,
    REFLECTION: 0.015 + 0 * KC,
}
ERRORS = errors_of(
    [Coefficient(1.2, {name: Uncertainty(sd[i]) for name, sd in SDS.items()}) for i in range(12)],
    WAVELENGTHS,
)


def drawn(truth, rng):
    """One timing and one gain for the campaign, and one reflection for each wave."""
    chances = rng.normal(size=12), rng.normal(), rng.normal(), np.repeat(rng.normal(size=2), 6)
    return truth + sum(sd * chance for sd, chance in zip(SDS.values(), chances, strict=True))


def test_a_constant_shows_a_slope_once_in_twenty_campaigns():
    rng = np.random.default_rng(0)
    campaigns = [drawn(1.2, rng) for _ in range(600)]
    laws = [fit_power_law(KC, y, ERRORS) for y in campaigns]
    assert np.mean([abs(law.exponent) > law.exponent_half_width for law in laws]) == approx(
        0.05, abs=0.03
    )
    assert np.mean([a < 1.2 < b for a, b in (law.factor_interval for law in laws)]) > 0.92
    unaware = [fit_power_law(KC, y) for y in campaigns]
    assert np.mean([abs(law.exponent) > law.exponent_half_width for law in unaware]) > 0.3


@pytest.mark.parametrize("hump", [0, 0.5])
def test_a_mean_curves_band_holds_the_truth(hump):
    rng = np.random.default_rng(1)

    def truth(x):
        return 1.2 + hump * np.exp(-(((x - 2.4) / 0.6) ** 2))

    x, at = np.log(KC), np.linspace(*np.log([4, 30]), 9)
    curves = [mean_curve(x, drawn(truth(x), rng), ERRORS, at) for _ in range(150)]
    assert 0.9 < np.mean([abs(mean - truth(at)) < half for mean, half in curves]) < 0.99


def test_no_trend_through_one_kc():
    x, y = np.full(12, 5.0), np.linspace(1, 1.1, 12)
    assert (fit_power_law(x, y, ERRORS), mean_curve(x, y, ERRORS, x)) == (None, None)
