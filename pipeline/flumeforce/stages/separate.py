"""Separate: Higuchi's phase points, and the other methods that stand beside least squares."""

from dataclasses import replace

import numpy as np

from flumeforce.campaign.body import build_body
from flumeforce.campaign.loading import Run
from flumeforce.campaign.settings import Settings
from flumeforce.fitting.cycle_methods import (
    READ_HARMONICS,
    fourier_coefficients,
    lead_angle,
    phase_point_coefficients,
    phase_point_readings,
)
from flumeforce.fitting.least_squares import Limits, fit_peak_weighted
from flumeforce.fitting.uncertainty import Uncertainty
from flumeforce.kinematics.flow import cycle_phases
from flumeforce.loads.bodies import Cylinder
from flumeforce.loads.morison import Terms
from flumeforce.signals.harmonics import Carrier, harmonics, synthesize
from flumeforce.signals.series import Signal
from flumeforce.stages.fit.budget import add_interval
from flumeforce.stages.fit.case import Role, limits_of
from flumeforce.stages.fit.peaks import CYCLE_HARMONICS
from flumeforce.stages.kinematics import load_sea
from flumeforce.stages.kinematics.sea import RegularSea
from flumeforce.stages.product import Product, Products, Table
from flumeforce.stages.waves.window import wave_edges

_BATCHES = 6  # of whole waves; their spread gives each method's scatter


def reduce(run: Run, products: Products) -> Product:
    settings, fitted, product = run.settings, products["fit"], Product()
    if "inline_measured" not in fitted.signals or not settings.inline_load:
        return product
    role, load = Role("inline", settings.inline_load, ""), fitted.signals["inline_measured"]
    terms = {term: fitted.signals[f"inline_{term}"].values for term in ("drag", "inertia")}
    sea, limits = load_sea(settings, products), limits_of(role, settings)
    cycle_terms: Terms | None = None
    crossing = products["kinematics"].values.get("crossing_phase", np.pi / 2)
    if isinstance(sea, RegularSea):
        cycle_terms = dict(fitted.tables["inline_cycle"])
    elif sea.carrier:
        cycle_terms = {k: _mean_cycle(load.with_values(v), sea.carrier) for k, v in terms.items()}

    def by_method(first: int, stop: int) -> dict[str, float]:
        part = Signal(
            load.values[first:stop], load.sample_rate, load.start + first / load.sample_rate
        )
        own = {name: term[first:stop] for name, term in terms.items()}
        return _coefficients(part, own, limits, cycle_terms, sea.carrier, crossing)

    product.values |= by_method(0, load.values.size)
    edges = wave_edges(products, load)
    bounds = edges[np.unique(np.linspace(0, edges.size - 1, _BATCHES + 1).round().astype(int))]
    if bounds.size > 3:
        batches = [by_method(*pair) for pair in zip(bounds[:-1], bounds[1:], strict=True)]
        systematic = fitted.tables.get("budget", Table()).rows()
        for column in batches[0]:
            budget = {
                row["source"]: Uncertainty(row["sd"])
                for row in systematic
                if row["coefficient"] == column[:2]
            }
            series = np.array([batch[column] for batch in batches])
            budget["scatter"] = Uncertainty(
                series.std(ddof=1) / np.sqrt(series.size), series.size - 1
            )
            add_interval(product, column, budget)
    if cycle_terms and sea.carrier:
        cycle = _mean_cycle(load, sea.carrier)
        drag, inertia = phase_point_readings(cycle, crossing)
        product.values |= {"M_D": drag, "M_M": inertia, "lead_angle": lead_angle(cycle)}
        if isinstance(sea, RegularSea):
            product.values |= _still_surface(product.values, cycle_terms, role, settings, sea)
        product.tables["cycle"] = Table(
            phase=(cycle_phases(), "rad"),
            measured=(cycle, load.unit),
            **{name: (term, load.unit) for name, term in cycle_terms.items()},
        )
    return product


def _mean_cycle(load: Signal, carrier: Carrier, count: int = CYCLE_HARMONICS) -> np.ndarray:
    return synthesize(harmonics(load, carrier, count), cycle_phases())


def _coefficients(
    load: Signal,
    terms: Terms,
    limits: Limits,
    cycle_terms: Terms | None,
    carrier: Carrier | None,
    crossing: float,
) -> dict[str, float]:
    weighted = fit_peak_weighted(terms, load.values, 0.0, limits).coefficients
    pairs = {"weighted": (weighted["drag"], weighted["inertia"])}
    if cycle_terms and carrier:
        cycle = _mean_cycle(load, carrier, READ_HARMONICS + 2)
        pairs["phase_point"] = phase_point_coefficients(cycle_terms, cycle, crossing)
        pairs["fourier"] = fourier_coefficients(cycle_terms, cycle)
    return {
        f"{name}_{method}": value
        for method, pair in pairs.items()
        for name, value in zip(("CD", "CM"), pair, strict=True)
    }


def _still_surface(
    values: dict, moving: Terms, role: Role, settings: Settings, sea: RegularSea
) -> dict[str, float]:
    """M_D and M_M as they would read if the surface stood still, and the lead that (11) gives."""
    body, channel = build_body(settings), settings.channels[role.channel]
    assert body
    if isinstance(body, Cylinder):
        body = replace(body, moving_surface=False)
    flow = replace(sea.flow, stretched=False)
    terms = body.terms(
        flow, channel.measures, density=settings.water.rho, pivot=channel.pivot or 0.0
    )
    crossing = flow.wave.crossing_phase
    drag, inertia = (
        values[reading]
        * phase_point_readings(terms[term], crossing)[i]
        / phase_point_readings(moving[term], crossing)[i]
        for i, (reading, term) in enumerate((("M_D", "drag"), ("M_M", "inertia")))
    )
    lead = np.arcsin(min(abs(inertia / (2 * drag)), 1.0)) if drag * inertia > 0 else np.pi / 2
    return {"M_D_corrected": drag, "M_M_corrected": inertia, "lead_angle_theory": lead}
