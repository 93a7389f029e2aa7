"""Higuchi's phase points, and the other methods that stand beside least squares."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from flumeforce.analysis.coefficient import Coefficient
from flumeforce.analysis.fit.loads import CYCLE_HARMONICS
from flumeforce.analysis.fit.morison import decimated
from flumeforce.analysis.history import CycleHistory
from flumeforce.analysis.results.loads import LoadCycle, MethodsResult, PhaseReadings
from flumeforce.analysis.run import RunAnalysis
from flumeforce.analysis.uncertainty.measurands import column_of
from flumeforce.analysis.uncertainty.propagation import SCATTER
from flumeforce.arrays import Array
from flumeforce.fitting.cycle_methods import (
    READ_HARMONICS,
    fourier_coefficients,
    lead_angle,
    phase_point_coefficients,
    phase_point_readings,
    weighted_coefficients,
)
from flumeforce.fitting.least_squares import Limits, fit_peak_weighted, peak_weighted_sums
from flumeforce.fitting.uncertainty import Uncertainty
from flumeforce.kinematics.flow import CYCLE_POINTS, RegularFlow
from flumeforce.loads.morison import Terms, total_load
from flumeforce.signals.harmonics import binned_harmonics, harmonics, mean_cycle, phase_bins

_BATCHES = 6  # of whole waves; their spread gives each method's scatter
_FEWEST_BATCHES = 3


def other_methods(run: RunAnalysis) -> MethodsResult:
    """C_D and C_M of the in-line load. They share the systematic errors of least squares."""
    fit, window, limits = run.fit, run.window, run.setup.fit.inline_limits
    if not (fit.inline and fit.details):
        return MethodsResult()
    load, sampled = decimated(fit.inline.measured, fit.inline.terms, window.main_period)
    edges = window.edges(load)
    places = np.linspace(0, edges.size - 1, min(_BATCHES + 1, edges.size)).round().astype(int)
    parts = [slice(*pair) for pair in pairwise([0, *edges[places], load.values.size])]
    # A limit holds least squares and the peak-weighted pair, but not the readings of a cycle.
    free = {
        t: fit.coefficients[column_of("unconstrained" if fit.unconstrained else "inline", t)]
        for t in sampled
    }
    weighted = _peak_weighted(load.values, sampled, fit.inline.values, parts, limits)
    if not (run.setup.kind.is_periodic and (phase := run.history.phase)):
        return MethodsResult(_pair("weighted", weighted, free, limits))

    terms = fit.details.cycle_terms or {
        name: mean_cycle(
            harmonics(load.with_values(term), phase, CYCLE_HARMONICS, window.kept(load)),
            CYCLE_POINTS,
        )
        for name, term in sampled.items()
    }
    bins = _whole_and_batches(
        [phase_bins(part, phase, window.kept(part)) for part in map(load.part, parts)]
    )
    samples, field = phase.period * load.sample_rate, run.flow.wave_field
    crossing = field.wave.crossing_phase if field else np.pi / 2
    read = np.array([binned_harmonics(batch, samples, READ_HARMONICS + 2) for batch in bins])
    cycles = mean_cycle(read, CYCLE_POINTS)

    def budgets(method: Callable[[Array], Array]) -> dict[str, Coefficient]:
        sds = {
            source: np.linalg.norm(method(rows), axis=0)
            for source, rows in fit.cycle_errors.items()
        }
        return _with_sources(free, sds)

    points = partial(phase_point_coefficients, terms, crossing=crossing)
    fourier = partial(fourier_coefficients, terms)
    by_peaks = partial(weighted_coefficients, terms, total_load(terms, fit.inline.values))
    coefficients = (
        _pair("weighted", weighted, budgets(by_peaks), limits)
        | _pair("phase_point", points(cycles), budgets(points), {})
        | _pair("fourier", fourier(cycles), budgets(fourier), {})
    )
    if run.setup.is_driven:  # its load was never that of a fixed body, to be read as such
        return MethodsResult(coefficients)
    cycle = mean_cycle(binned_harmonics(bins[0], samples, CYCLE_HARMONICS), CYCLE_POINTS)
    drag, inertia = phase_point_readings(cycle, crossing)
    readings = PhaseReadings(drag, inertia, lead_angle(cycle))
    if isinstance(run.history, CycleHistory) and isinstance(flow := run.history.flow, RegularFlow):
        readings = _with_still_surface(readings, terms, flow, run)
    return MethodsResult(
        coefficients, readings, LoadCycle(cycle, terms["drag"], terms["inertia"], load.unit)
    )


def _peak_weighted(
    load: Array, terms: Terms, coefficients: Mapping[str, float], parts: list[slice], limits: Limits
) -> Array:
    model = total_load(terms, coefficients)
    whole, *batches = _whole_and_batches(
        [
            peak_weighted_sums(
                {k: term[part] for k, term in terms.items()}, load[part], model[part]
            )
            for part in parts
        ]
    )
    pairs = [
        fit_peak_weighted(list(terms), sums, limits)
        for sums in (whole, *(whole - b for b in batches))
    ]
    values = np.array([list(pair.values()) for pair in pairs])
    # The jackknife's pseudo-values, since batches of irregular waves are far from equal in weight.
    return np.vstack([values[0], values[0] + (len(batches) - 1) * (values[0] - values[1:])])


def _whole_and_batches(sums: list[Array]) -> list[Array]:
    """From the sums over [what precedes the first wave, batches..., what follows the last]."""
    batches = sums[1:-1]
    return [np.sum(sums, axis=0), *(batches if len(batches) >= _FEWEST_BATCHES else ())]


def _with_sources(
    coefficients: Mapping[str, Coefficient], sds: Mapping[str, Array]
) -> dict[str, Coefficient]:
    """`sds` holds the (C_D, C_M) of each source that is replaced."""
    return {
        term: replace(c, budget={**c.budget, **{k: Uncertainty(v[i]) for k, v in sds.items()}})
        for i, (term, c) in enumerate(coefficients.items())
    }


def _pair(
    method: str, values: Array, least_squares: Mapping[str, Coefficient], limits: Limits
) -> dict[str, Coefficient]:
    """`values` holds its (C_D, C_M): of the whole window, then of each batch. By column."""

    def coefficient(series: Array, term: str) -> Coefficient:
        model = least_squares[term]
        if series[0] in limits.get(term, ()):
            return Coefficient(series[0], trusted=limits[term][0] == limits[term][1])
        if not (count := series.size - 1):
            return Coefficient(series[0], trusted=model.trusted)
        scatter = Uncertainty(series[1:].std(ddof=1) / np.sqrt(count), count - 1)
        return Coefficient(series[0], {**model.budget, SCATTER: scatter}, model.trusted)

    return {
        f"{column_of('inline', term)}_{method}": coefficient(series, term)
        for series, term in zip(values.T, least_squares, strict=True)
    }


def _with_still_surface(
    readings: PhaseReadings, moving: Terms, flow: RegularFlow, run: RunAnalysis
) -> PhaseReadings:
    """Higuchi's (16) and (21), and the lead angle of his (11)."""
    setup, name = run.setup, str(run.setup.inline_load)
    flow = replace(flow, stretching="none")
    terms = run.body.under_still_surface().terms(
        flow,
        setup.channels[name].measures,
        density=setup.water.rho,
        pivot=setup.channels[name].pivot or 0.0,
    )
    crossing = flow.wave.crossing_phase
    drag, inertia = (
        readings[i]
        * phase_point_readings(terms[term], crossing)[i]
        / phase_point_readings(moving[term], crossing)[i]
        for i, term in enumerate(("drag", "inertia"))
    )
    lead = np.arcsin(min(abs(inertia / (2 * drag)), 1.0)) if drag * inertia > 0 else np.pi / 2
    return readings._replace(drag_still=drag, inertia_still=inertia, lead_angle_theory=lead)
