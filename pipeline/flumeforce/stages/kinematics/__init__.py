"""Kinematics: the undisturbed flow at the body."""

from dataclasses import replace
from functools import partial

import numpy as np

from flumeforce.campaign.body import build_body
from flumeforce.campaign.loading import Run
from flumeforce.campaign.settings.model import Settings
from flumeforce.loads.bodies import motion_at, motion_terms
from flumeforce.signals.series import Signal
from flumeforce.stages.flags import Flag, flag_above
from flumeforce.stages.kinematics.reflection_source import STRONG_REFLECTION, reflection_passes_body
from flumeforce.stages.kinematics.regular import regular_sea, solve_regular, store_wave, stored_wave
from flumeforce.stages.kinematics.sampled import frequency_band, sampled_sea
from flumeforce.stages.kinematics.sea import Sea
from flumeforce.stages.kinematics.velocimeter import compare_with_theory
from flumeforce.stages.product import Product, Products, Table
from flumeforce.stages.waves.window import wave_edges, windowed

_HARMLESS_REFLECTION = 0.1


def reduce(run: Run, products: Products) -> Product:
    settings, waves, product = run.settings, products["waves"].values, Product()
    velocimeter = settings.first("velocity_x")
    measured = settings.analysis.kinematics == "measured"
    if settings.kind == "current":
        current = settings.water.mean_current
        if velocimeter and (measured or not current):
            current = float(windowed(products, velocimeter).values.mean())
        return Product({"current": current, "u_max": abs(current)})

    sea: Sea
    if settings.kind == "regular":
        sea = _regular(product, settings, products)
    else:
        sea = sampled_sea(settings, products, measured=False)
        k = sea.wave_number
        product.values |= {"theory": "linear", "wave_number": k, "wavelength": 2 * np.pi / k}
    if velocimeter:
        compare_with_theory(product, settings, products, sea)
    if measured:
        sea = sampled_sea(settings, products, measured=True, carrier=sea.carrier)
        product.values |= {"theory": "measured", "current": sea.current}
        product.flags.clear()  # the theory's range no longer matters
    if measured or settings.kind == "irregular":
        _add_sampled_motion(product, settings, products, sea)
    if "reflection" in waves:
        product.flags += _reflection_flags(
            settings, waves["reflection"], product.values["wavelength"]
        )
    return product


def load_sea(settings: Settings, products: Products, gain: float | None = None) -> Sea:
    """The stored sea or, with `gain`, the one that altered `settings` and gauges would give."""
    measured, carrier = settings.analysis.kinematics == "measured", None
    if settings.kind == "regular":
        if gain is None:
            wave = stored_wave(settings, products)
        else:
            wave = solve_regular(settings, products["waves"].values, gain).wave
        sea = regular_sea(settings, products, wave)
        if not measured:
            return sea
        carrier = sea.carrier
    return sampled_sea(settings, products, measured=measured, gain=gain or 1.0, carrier=carrier)


def _reference_level(settings: Settings) -> float:
    body = build_body(settings)
    return body.reference_level if body else 0.0


def _regular(product: Product, settings: Settings, products: Products) -> Sea:
    wave, excess = solve_regular(settings, products["waves"].values)
    store_wave(product, wave)
    if excess:
        measure = f"For the theory {wave.theory}, {excess.measure}"
        product.flags.append(Flag("theory_invalid", measure, excess.value, excess.limit))
    sea = regular_sea(settings, products, wave)
    motion = motion_at(replace(sea.flow, stretched=False), _reference_level(settings))
    product.values |= {"u_max": np.abs(motion.u).max(), "w_max": np.abs(motion.w).max()}
    product.tables["cycle"] = Table(
        phase=(sea.flow.phase, "rad"),
        elevation=(sea.flow.elevation, "m"),
        u=(motion.u, "m/s"),
        w=(motion.w, "m/s"),
        du_dt=(motion.du_dt, "m/s²"),
        dw_dt=(motion.dw_dt, "m/s²"),
    )
    return sea


def _add_sampled_motion(product: Product, settings: Settings, products: Products, sea: Sea) -> None:
    gauge, level = windowed(products, products["waves"].values["gauge"]), _reference_level(settings)
    motion = sea.sample(sea.evaluate(partial(motion_terms, z=level, names=("u", "w"))), gauge)
    edges, peaks = wave_edges(products, gauge), {}
    for name in ("u", "w"):
        product.signals[name] = Signal(motion[name], gauge.sample_rate, gauge.start, "m/s")
        each = np.maximum.reduceat(np.abs(motion[name][: edges[-1]]), edges[:-1])
        peaks[f"{name}_max"] = (each, "m/s")
        counted = each if settings.kind == "regular" else np.sort(each)[-max(each.size // 3, 1) :]
        product.values[f"{name}_max"] = counted.mean()
    product.tables["waves"] = Table(**peaks)
    low, high = frequency_band(settings, products)
    product.values |= {"band_low": low, "band_high": high}


def _reflection_flags(settings: Settings, reflection: float, wavelength: float) -> list[Flag]:
    flags = flag_above("reflection", "The reflection coefficient", reflection, _HARMLESS_REFLECTION)
    if settings.body and not reflection_passes_body(settings, reflection, wavelength):
        flags += flag_above(
            "diffraction", "The body's own reflection", reflection, STRONG_REFLECTION
        )
    return flags
