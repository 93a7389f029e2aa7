"""Separate: Higuchi's phase points, and the other methods that stand beside least squares."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from flumeforce.arrays import Array
from flumeforce.campaign.body import build_body
from flumeforce.campaign.loading import Run
from flumeforce.campaign.settings.model import Settings
from flumeforce.fitting.cycle_methods import (
    READ_HARMONICS,
    fourier_coefficients,
    lead_angle,
    phase_point_coefficients,
    phase_point_readings,
)
from flumeforce.fitting.least_squares import fit_peak_weighted, peak_weighted_sums
from flumeforce.fitting.uncertainty import Uncertainty
from flumeforce.kinematics.flow import CYCLE_POINTS, cycle_phases
from flumeforce.loads.bodies import Cylinder
from flumeforce.loads.morison import Terms
from flumeforce.signals.harmonics import (
    Carrier,
    binned_harmonics,
    harmonics,
    mean_cycle,
    phase_bins,
)
from flumeforce.signals.series import Signal
from flumeforce.stages.fit.budget import add_interval
from flumeforce.stages.fit.case import Role, limits_of
from flumeforce.stages.fit.peaks import CYCLE_HARMONICS
from flumeforce.stages.kinematics import load_sea
from flumeforce.stages.kinematics.sea import RegularSea
from flumeforce.stages.product import Product, Products, Table
from flumeforce.stages.waves.window import wave_edges

_BATCHES = 6  # of whole waves; their spread gives each method's scatter
_FEWEST_BATCHES = 3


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

    edges = wave_edges(products, load)
    bounds = edges[
        np.linspace(0, edges.size - 1, min(_BATCHES + 1, edges.size)).round().astype(int)
    ]
    parts = [slice(*pair) for pair in pairwise([0, *bounds, load.values.size])]
    sums = [
        peak_weighted_sums({name: term[part] for name, term in terms.items()}, load.values[part])
        for part in parts
    ]
    weighted = [fit_peak_weighted(list(terms), own, limits) for own in _whole_and_batches(sums)]
    pairs = {"weighted": np.array([list(pair.values()) for pair in weighted])}
    budget = fitted.tables.get("budget", Table())
    if not (cycle_terms and sea.carrier):
        _add_coefficients(product, pairs, budget)
        return product

    bins = _whole_and_batches([phase_bins(load.part(part), sea.carrier) for part in parts])
    samples = sea.carrier.period * load.sample_rate
    read = np.array([binned_harmonics(own, samples, READ_HARMONICS + 2) for own in bins])
    cycles = mean_cycle(read, CYCLE_POINTS)
    pairs["phase_point"] = phase_point_coefficients(cycle_terms, cycles, crossing)
    pairs["fourier"] = fourier_coefficients(cycle_terms, cycles)
    _add_coefficients(product, pairs, budget)

    cycle = mean_cycle(binned_harmonics(bins[0], samples, CYCLE_HARMONICS), CYCLE_POINTS)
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


def _mean_cycle(load: Signal, carrier: Carrier) -> Array:
    return mean_cycle(harmonics(load, carrier, CYCLE_HARMONICS), CYCLE_POINTS)


def _whole_and_batches(sums: list[Array]) -> list[Array]:
    """From the sums over [what precedes the first wave, batches..., what follows the last]."""
    batches = sums[1:-1]
    return [np.sum(sums, axis=0), *(batches if len(batches) >= _FEWEST_BATCHES else ())]


def _add_coefficients(product: Product, pairs: dict[str, Array], fit_budget: Table) -> None:
    """`pairs` holds each method's (C_D, C_M): of the whole window, then of each batch."""
    columns = {
        f"{name}_{method}": series
        for method, pair in pairs.items()
        for name, series in zip(("CD", "CM"), pair.T, strict=True)
    }
    product.values |= {column: series[0] for column, series in columns.items()}
    systematic = fit_budget.rows()
    for column, series in columns.items():
        if count := series.size - 1:
            budget = {
                row["source"]: Uncertainty(row["sd"])
                for row in systematic
                if row["coefficient"] == column[:2]
            }
            budget["scatter"] = Uncertainty(series[1:].std(ddof=1) / np.sqrt(count), count - 1)
            add_interval(product, column, budget)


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
