"""How far each fitted coefficient can be trusted, source by source."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from flumeforce.campaign.settings.model import Settings
from flumeforce.fitting.least_squares import fit_load
from flumeforce.fitting.uncertainty import (
    Uncertainty,
    block_scatter,
    error_of_mean,
    half_width,
    shift_uncertainty,
)
from flumeforce.loads.morison import Terms, total_load
from flumeforce.stages.fit.case import Case, grid_terms, proximity_of
from flumeforce.stages.kinematics import load_sea
from flumeforce.stages.kinematics.sea import Sea
from flumeforce.stages.product import Product, Products, Table
from flumeforce.stages.waves.window import main_period

DEFAULT_TIMING_SD = 0.002  # s; about what unmatched amplifiers and gauges differ by
_STEP = 1e-3  # relative, for sensitivities
_FEWEST_BLOCKS = 8

Budget = dict[str, Uncertainty]  # by source


def add_intervals(
    product: Product, cases: list[Case], settings: Settings, products: Products, sea: Sea
) -> None:
    for case in cases:
        budgets: dict[str, Budget] = {term: {} for term in case.fit.free}
        for source, by_term in _sources(case, settings, products, sea) if budgets else ():
            for term, budget in budgets.items():
                budget[source] = by_term[term]
        for term, budget in budgets.items():
            add_interval(product, case.role.columns[term], budget)
        if case.role.name == "inline":
            later, earlier = (_refit(case, sea, delay=step) for step in (1e-4, -1e-4))
            for term in case.fit.free:
                product.values[f"{case.role.columns[term]}_per_ms"] = 5 * (
                    later[term] - earlier[term]
                )
            sd, declared = timing_sd(settings, case.role.channel)
            product.values |= {"timing_sd": sd, "timing_declared": declared}


def add_interval(product: Product, column: str, budget: Budget) -> None:
    """Set <column>_low and _high, and add the sources to the table "budget"."""
    value, half = product.values[column], half_width(budget.values())
    product.values |= {f"{column}_low": value - half, f"{column}_high": value + half}
    rows = [tuple(row.values()) for row in product.tables.get("budget", Table()).rows()]
    rows += [
        (column, source, *part) for source, part in budget.items() if part.sd or source == "scatter"
    ]
    names, sources, sds, freedoms = zip(*rows, strict=True)
    product.tables["budget"] = Table(
        coefficient=(names, ""), source=(sources, ""), sd=(sds, ""), freedom=(freedoms, "")
    )
    product.values[f"{column}_scatter_sd"] = budget["scatter"].sd
    others = [part.sd for source, part in budget.items() if source != "scatter"]
    product.values[f"{column}_systematic_sd"] = float(np.linalg.norm(others))


def timing_sd(settings: Settings, load: str) -> tuple[float, bool]:
    """The uncertainty (s) of the load's timing against the flow's, and whether it was declared."""
    own, others = settings.channels[load].delay_sd, flow_channel_values(settings, "delay_sd")
    if own is None and all(sd is None for sd in others):
        return DEFAULT_TIMING_SD, False
    return float(np.hypot(own or 0.0, sd_of_mean(others))), True


def gain_sd(settings: Settings, products: Products, name: str) -> float:
    """The relative uncertainty of a channel's gain: as declared, and from its calibration."""
    calibration = products["ingest"].values.get("calibration_sd", {}).get(name, 0.0)
    return float(np.hypot(settings.channels[name].gain_sd, calibration))


def flow_gain_sd(settings: Settings, products: Products) -> float:
    return sd_of_mean([gain_sd(settings, products, name) for name in _flow_channels(settings)])


def area_sd(settings: Settings) -> float:
    """The relative uncertainty that the diameter gives the body's area."""
    body = settings.body
    assert body
    power = {"sphere": 2, "hemisphere": 2, "custom": 0}.get(body.shape, 1)
    return power * body.diameter_sd / body.diameter


def _flow_channels(settings: Settings) -> Sequence[str]:
    """The channels from which the flow is worked out."""
    measured = settings.analysis.kinematics == "measured"
    return settings.measuring("velocity_x")[:1] if measured else settings.wave_gauges


def flow_channel_values(settings: Settings, key: str) -> list[Any]:
    return [getattr(settings.channels[name], key) for name in _flow_channels(settings)]


def sd_of_mean(sds: list[float | None]) -> float:
    return float(np.linalg.norm([sd or 0.0 for sd in sds]) / len(sds))


def _sources(
    case: Case, settings: Settings, products: Products, sea: Sea
) -> Iterator[tuple[str, dict[str, Uncertainty]]]:
    fitted, water, body = case.fit.coefficients, settings.water, settings.body
    assert body
    yield "scatter", _scatter(case, settings)

    celerity = (
        2
        * np.pi
        / products["kinematics"].values["wave_number"]
        / main_period(products["waves"].values)
    )
    for source, seconds in (
        ("timing", timing_sd(settings, case.role.channel)[0]),
        ("gauge position", sd_of_mean(flow_channel_values(settings, "x_sd")) / celerity),
    ):
        if seconds:
            earlier, later = (_refit(case, sea, delay=side) for side in (-seconds, seconds))
            yield source, {t: shift_uncertainty(earlier[t], fitted[t], later[t]) for t in fitted}

    load_sd = gain_sd(settings, products, case.role.channel)
    yield "load gain", {term: Uncertainty(abs(value) * load_sd) for term, value in fitted.items()}

    deeper = water.model_copy(update={"depth": water.depth * (1 + _STEP)})
    thinner = body.model_copy(update={"diameter": body.diameter * (1 - _STEP)})
    for source, relative_sd, update, gain in (
        ("gauge gain", flow_gain_sd(settings, products), {}, 1 - _STEP),
        ("depth", water.depth_sd / water.depth, {"water": deeper}, 1.0),
        ("diameter", body.diameter_sd / body.diameter, {"body": thinner}, None),
    ):
        if relative_sd:
            altered = settings.model_copy(update=update)
            other_sea = sea if gain is None else load_sea(altered, products, gain)
            terms = grid_terms(
                case.role, altered, products, other_sea, proximity_of(settings, products)
            )
            # The depth also sets the wavelength, and so the phase carried from the gauge.
            moved = _refit(case, sea, terms=terms, delay=other_sea.lead - sea.lead)
            changes = {term: abs(moved[term] - fitted[term]) / _STEP for term in fitted}
            yield (
                source,
                {term: Uncertainty(change * relative_sd) for term, change in changes.items()},
            )


def _scatter(case: Case, settings: Settings) -> dict[str, Uncertainty]:
    """From whole waves: the residual is too correlated for single samples to count."""
    count = case.edges.size - 1
    if settings.kind == "regular" and count >= 3:
        return {term: error_of_mean(case.each_wave[term]) for term in case.fit.free}
    edges = case.edges
    if count < _FEWEST_BLOCKS:
        edges = np.linspace(0, case.load.values.size, _FEWEST_BLOCKS + 1).astype(np.intp)
    return block_scatter(case.terms, case.load.values, case.fit, edges)


def _refit(
    case: Case, sea: Sea, *, terms: Terms | None = None, delay: float = 0.0
) -> dict[str, float]:
    """The coefficients that the fitted load would give if it came later, or with other terms."""
    fitted = case.fit.coefficients
    load = sea.delayed(total_load(case.grid_terms, fitted), delay)
    series = sea.counted({**(terms or case.grid_terms), "load": load})
    load = series.pop("load")
    held = {term: (fitted[term], fitted[term]) for term in case.fit.held}
    return fit_load(series, load, limits=held).coefficients
