"""A velocimeter against theory at its own place."""

from dataclasses import replace
from functools import partial

import numpy as np

from flumeforce.campaign.settings.model import Settings
from flumeforce.fitting.least_squares import fit_load
from flumeforce.loads.bodies import motion_terms
from flumeforce.stages.kinematics.sampled import velocimeter_level
from flumeforce.stages.kinematics.sea import Sea
from flumeforce.stages.product import Product, Products
from flumeforce.stages.waves.window import main_period, windowed


def compare_with_theory(product: Product, settings: Settings, products: Products, sea: Sea) -> None:
    name, level = settings.measuring("velocity_x")[0], velocimeter_level(settings)
    measured, omega = windowed(products, name), 2 * np.pi / main_period(products["waves"].values)
    travel = settings.channels[name].x * product.values["wave_number"] / omega
    on_grid = sea.evaluate(partial(motion_terms, z=level, names=("u", "du_dt")))
    at_body = replace(measured, start=measured.start - travel)
    theory = sea.sample(on_grid, at_body)
    # u(t - τ) is close to u cos ωτ - (du/dt) sin ωτ / ω.
    fit = fit_load(theory, measured.values)
    along, across = fit.coefficients["u"], -omega * fit.coefficients["du_dt"]
    product.values |= {
        "velocity_ratio": np.hypot(along, across),
        "velocity_lag": np.arctan2(across, along) / omega,
        "velocity_r_squared": 1 - np.var(measured.values - theory["u"]) / np.var(measured.values),
    }
    product.signals.update(u_measured=measured, u_theory=measured.with_values(theory["u"]))
