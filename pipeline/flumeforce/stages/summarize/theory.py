"""Diffraction theory beside the measurement, and whether the body scatters the wave."""

from typing import Any

import numpy as np

from flumeforce.campaign.settings.model import Settings
from flumeforce.diffraction.piles import (
    array_force_coefficients,
    centre_of_pressure,
    single_pile_coefficient,
    unit_force,
)
from flumeforce.errors import AnalysisError
from flumeforce.fitting.uncertainty import Uncertainty
from flumeforce.kinematics.dispersion import wave_number
from flumeforce.stages.fit.budget import add_interval, area_sd, flow_gain_sd, gain_sd
from flumeforce.stages.flags import flag_above
from flumeforce.stages.product import Product, Products
from flumeforce.stages.waves.window import main_period

_LARGEST_SLENDER_BODY = 0.2  # D/L


def add_theory(
    product: Product, settings: Settings, products: Products, known: dict[str, Any]
) -> None:
    body, water = settings.body, settings.water
    if body is None or settings.kind == "current":
        return
    k = float(wave_number(main_period(known), water.depth, gravity=water.gravity))
    product.values["ka"] = k * body.diameter / 2
    try:
        if (
            body.is_pile
            and (body.bottom or -np.inf) <= -water.depth
            and (body.top is None or body.top > 0)
        ):
            _add_pile(product, settings, products, known, k)
        elif body.shape in ("sphere", "hemisphere") and not water.mean_current:
            _add_sphere(product, settings, known, k)
    except AnalysisError as problem:
        product.notes.append(f"No diffraction theory: {problem}")
    if body.shape != "sphere" or "r_x" not in product.values:  # a sphere has its own criterion
        product.flags += flag_above("diffraction", "D/L", known["D_L"], _LARGEST_SLENDER_BODY)


def _add_sphere(product: Product, settings: Settings, known: dict[str, Any], k: float) -> None:
    # Only here, since they bring scipy with them.
    from flumeforce.campaign.potential import sphere_theory
    from flumeforce.diffraction.sphere import DIFFRACTION_LIMIT

    theory = sphere_theory(settings, k)
    if settings.body and settings.body.shape == "sphere":
        product.values["CM_z_theory"] = abs(theory.C_Iz)
        worst = max(theory.r_x, theory.r_z)
        product.flags += flag_above(
            "diffraction", "The larger of Iwata's r_x and r_z", worst, DIFFRACTION_LIMIT
        )
    product.values |= {"CM_theory": abs(theory.C_Ix), "r_x": theory.r_x, "r_z": theory.r_z}
    if settings.kind == "regular":
        for axis, force in (("x", theory.force_x), ("z", theory.force_z)):
            product.values[f"force_{axis}_amplitude_theory"] = abs(force) * known["wave_height"] / 2


def _add_pile(
    product: Product, settings: Settings, products: Products, known: dict[str, Any], k: float
) -> None:
    body, water, values = settings.body, settings.water, product.values
    assert body
    if body.spacing:
        values |= {"S_D": body.spacing / body.diameter, "row_angle": body.angle}
    unit = unit_force(
        known["wave_height"], body.diameter, k, water.depth, water.rho * water.gravity
    )
    for column, name in (("Cx", settings.inline_load), ("Cy", settings.first("force_y"))):
        if name is None or settings.kind != "regular":
            continue
        channel = settings.channels[name]
        lever = (
            1.0
            if channel.pivot is None
            else abs(centre_of_pressure(k, water.depth) - channel.pivot)
        )
        value = values[column] = known[f"{channel.measures}_peak"] / (lever * unit)
        if known["n_waves"] > 1:
            freedom = known["n_waves"] - 1
            heights = known["wave_height_sd"] / known["wave_height"] / np.sqrt(freedom)
            scatter = np.hypot(
                known[f"{channel.measures}_peak_sd"] / (lever * unit), value * heights
            )
            budget = {
                "scatter": Uncertainty(float(scatter), freedom),
                "load gain": Uncertainty(value * gain_sd(settings, products, name)),
                "gauge gain": Uncertainty(value * flow_gain_sd(settings, products)),
                "diameter": Uncertainty(2 * value * area_sd(settings)),
            }
            add_interval(product, column, budget)
    if water.mean_current:
        return
    cx, cy = abs(single_pile_coefficient(values["ka"])), 0.0
    if body.shape == "array":
        cx, cy = np.abs(array_force_coefficients(body.pile_centres, body.diameter / 2, k))[
            :, body.pile - 1
        ]
    values |= {"CM_theory": cx, "Cx_theory": cx, "Cy_theory": cy}
    for column, theory in (("Cx", cx), ("Cy", cy)):
        if column in values and theory > 1e-6:
            values[f"{column}_ratio"] = values[column] / theory
