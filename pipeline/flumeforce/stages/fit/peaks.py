"""Peaks, harmonics and lift of every load channel: what needs no Morison fit."""

from functools import partial

import numpy as np

from flumeforce.campaign.body import build_body
from flumeforce.campaign.settings.model import Settings
from flumeforce.fitting.least_squares import fit_load
from flumeforce.fitting.uncertainty import Uncertainty, error_of_mean
from flumeforce.kinematics.flow import CYCLE_POINTS, cycle_phases
from flumeforce.loads.bodies import CompactBody, Cylinder, motion_terms
from flumeforce.loads.proximity import near_bed_terms
from flumeforce.signals.filters import lowpass
from flumeforce.signals.harmonics import harmonics, mean_cycle
from flumeforce.signals.series import Signal
from flumeforce.signals.spectra import dominant_frequency
from flumeforce.stages.fit.budget import add_interval, area_sd, flow_gain_sd, gain_sd
from flumeforce.stages.fit.case import Case, conditioning_of
from flumeforce.stages.kinematics.sea import Sea
from flumeforce.stages.product import Product, Products, Table
from flumeforce.stages.waves.window import wave_edges, windowed

CYCLE_HARMONICS = 15


def add_peaks(
    product: Product, cases: list[Case], settings: Settings, products: Products, sea: Sea
) -> None:
    period, carrier = products["waves"].values["period"], sea.carrier
    body, cycles = build_body(settings), {}
    for measures in ("force_x", "moment_y", "force_y", "force_z"):
        inline = settings.inline_load
        if not (
            name := inline if inline in settings.measuring(measures) else settings.first(measures)
        ):
            continue
        load = windowed(products, name)
        load = load.with_values(
            load.values - _true_zero(name, load, cases, settings, products, sea)
        )
        smooth = lowpass(load.values, load.sample_rate, CYCLE_HARMONICS / period, order=12)
        edges = wave_edges(products, load)
        each_peak = np.maximum.reduceat(np.abs(smooth[: edges[-1]]), edges[:-1])
        peak = each_peak.mean() if carrier else np.abs(smooth).max()
        if carrier:
            amplitudes = harmonics(load, carrier, CYCLE_HARMONICS)
            product.values[f"{measures}_amplitude"] = abs(amplitudes[1])
            cycles[measures] = (mean_cycle(amplitudes, CYCLE_POINTS), load.unit)
            product.values[f"{measures}_repeating"] = cycles[measures][0].var() / smooth.var()
            # In-line loads repeat, so their mean cycle sheds the noise; lift need not repeat.
            if measures in ("force_x", "moment_y"):
                peak = np.abs(cycles[measures][0]).max()
        product.values[f"{measures}_peak"] = peak
        if each_peak.size > 1:
            product.values[f"{measures}_peak_sd"] = error_of_mean(each_peak).sd
        if measures in ("force_y", "force_z"):
            product.values[f"{measures}_rms"] = load.values.std()
            product.values[f"{measures}_frequency"] = dominant_frequency(load, 16 * period)
        if body and measures == ("force_y" if isinstance(body, Cylinder) else "force_z"):
            _add_lift(product, body, name, load, each_peak, settings, products)
    if cycles:
        product.tables["cycle"] = Table(phase=(cycle_phases(), "rad"), **cycles)
    for case in cases:
        if "near_bed" in case.terms and isinstance(body, CompactBody):
            _add_steady_pull(product, case, body, settings, products, sea)


def _has_still_zero(name: str, settings: Settings, products: Products) -> bool:
    source = conditioning_of(products, name)["zero_source"]
    return source in ("none", "tare") or (source != "mean" and not settings.water.mean_current)


def _true_zero(
    name: str, load: Signal, cases: list[Case], settings: Settings, products: Products, sea: Sea
) -> float:
    """What the channel reads unloaded. Without still water, the fit finds it."""
    body = build_body(settings)
    if _has_still_zero(name, settings, products) or body is None:
        return 0.0
    for case in cases:
        if case.role.channel == name:
            return case.fit.zero
    if settings.channels[name].measures != "force_z":
        return float(load.values.mean())
    # Pressure and lift on a dome go as u and u².
    u = sea.evaluate(partial(motion_terms, z=body.reference_level, names=("u",)))
    u = sea.sample(u, load)
    return fit_load(u | {"u²": u["u"] ** 2}, load.values).zero


def _add_lift(
    product: Product,
    body: Cylinder | CompactBody,
    name: str,
    load: Signal,
    each_peak: np.ndarray,
    settings: Settings,
    products: Products,
) -> None:
    """Nishihira's (8). Irregular waves pair the highest third of the peaks with that of u."""
    scale = 0.5 * settings.water.rho * body.area * products["kinematics"].values["u_max"] ** 2
    if settings.kind == "irregular":
        each_peak = each_peak[each_peak >= np.quantile(each_peak, 2 / 3)]
    lift = each_peak.mean() / scale
    product.values |= {"CL": lift, "CL_rms": load.values.std() / scale}
    if each_peak.size > 1:
        budget = {
            "scatter": error_of_mean(each_peak / scale),
            "load gain": Uncertainty(lift * gain_sd(settings, products, name)),
            "gauge gain": Uncertainty(2 * lift * flow_gain_sd(settings, products)),
            "diameter": Uncertainty(lift * area_sd(settings)),
        }
        add_interval(product, "CL", budget)


def _add_steady_pull(
    product: Product,
    case: Case,
    body: CompactBody,
    settings: Settings,
    products: Products,
    sea: Sea,
) -> None:
    """Iwata's α. Its term is constant, so only a zero taken in still water can reveal it."""
    name, values = case.role.channel, product.values
    if not _has_still_zero(name, settings, products):
        product.notes.append(f'near_bed_alpha needs still water at the start of channel "{name}".')
        return
    terms = sea.evaluate(lambda flow: near_bed_terms(body, flow, density=settings.water.rho))
    unit = terms["near_bed_steady"][0]
    alpha = values["near_bed_alpha"] = case.fit.zero / unit
    # The zero and the mean each carry the channel's noise; the zero has a period of it at least.
    residual = case.load.values.std() * np.sqrt(max(1 - case.fit.r_squared, 0))
    samples = products["waves"].values["period"] * case.load.sample_rate
    budget = {
        "scatter": Uncertainty(
            residual / abs(unit) * np.sqrt(1 / samples + 1 / case.load.values.size)
        ),
        "load gain": Uncertainty(abs(alpha) * gain_sd(settings, products, name)),
        "gauge gain": Uncertainty(2 * abs(alpha) * flow_gain_sd(settings, products)),
    }
    add_interval(product, "near_bed_alpha", budget)
