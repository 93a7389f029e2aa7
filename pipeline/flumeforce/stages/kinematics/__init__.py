"""Kinematics: the undisturbed flow at the body."""

from dataclasses import replace

import numpy as np

from flumeforce.campaign.body import build_body
from flumeforce.campaign.loading import Run
from flumeforce.campaign.settings import Settings
from flumeforce.loads.bodies import motion_at
from flumeforce.stages.flags import Flag, flag_above
from flumeforce.stages.kinematics.reflection_source import STRONG_REFLECTION, reflection_passes_body
from flumeforce.stages.kinematics.regular import regular_sea, solve_regular, store_wave, stored_wave
from flumeforce.stages.kinematics.sea import Sea
from flumeforce.stages.product import Product, Products, Table

_HARMLESS_REFLECTION = 0.1


def reduce(run: Run, products: Products) -> Product:
    settings, measured = run.settings, products["waves"].values
    product = _regular(settings, products)
    if "reflection" in measured:
        product.flags += _reflection_flags(
            settings, measured["reflection"], product.values["wavelength"]
        )
    return product


def load_sea(settings: Settings, products: Products, gain: float | None = None) -> Sea:
    """The stored sea or, with `gain`, the one that altered `settings` and gauges would give."""
    if gain is None:
        return regular_sea(settings, products, stored_wave(settings, products))
    return regular_sea(
        settings, products, solve_regular(settings, products["waves"].values, gain).wave
    )


def reference_level(settings: Settings) -> float:
    body = build_body(settings)
    return body.reference_level if body else 0.0


def _regular(settings: Settings, products: Products) -> Product:
    product = Product()
    wave, excess = solve_regular(settings, products["waves"].values)
    store_wave(product, wave)
    if excess:
        measure = f"For the theory {wave.theory}, {excess.measure}"
        product.flags.append(Flag("theory_invalid", measure, excess.value, excess.limit))
    flow = replace(regular_sea(settings, products, wave).flow, stretched=False)
    motion = motion_at(flow, reference_level(settings))
    product.values |= {"u_max": np.abs(motion.u).max(), "w_max": np.abs(motion.w).max()}
    product.tables["cycle"] = Table(
        phase=(flow.phase, "rad"),
        elevation=(flow.elevation, "m"),
        u=(motion.u, "m/s"),
        w=(motion.w, "m/s"),
        du_dt=(motion.du_dt, "m/s²"),
        dw_dt=(motion.dw_dt, "m/s²"),
    )
    return product


def _reflection_flags(settings: Settings, reflection: float, wavelength: float) -> list[Flag]:
    flags = flag_above("reflection", "The reflection coefficient", reflection, _HARMLESS_REFLECTION)
    if settings.body and not reflection_passes_body(settings, reflection, wavelength):
        flags += flag_above(
            "diffraction", "The body's own reflection", reflection, STRONG_REFLECTION
        )
    return flags
