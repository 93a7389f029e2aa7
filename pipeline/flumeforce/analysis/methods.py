"""Higuchi's phase points, and the other methods that stand beside least squares."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.fit.peaks import CYCLE_HARMONICS
from flumeforce.analysis.flow.history import PeriodicHistory
from flumeforce.analysis.results.coefficient import Coefficient
from flumeforce.analysis.results.fit import FitResult, LoadFit
from flumeforce.analysis.results.methods import (
    CoefficientPair,
    LoadCycle,
    MethodsResult,
    PhaseReadings,
)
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
from flumeforce.kinematics.flow import CYCLE_POINTS
from flumeforce.loads.morison import Terms, total_load
from flumeforce.signals.harmonics import binned_harmonics, harmonics, mean_cycle, phase_bins

_BATCHES = 6  # of whole waves; their spread gives each method's scatter
_FEWEST_BATCHES = 3


def other_methods(experiment: Experiment, fit: FitResult) -> MethodsResult:
    """C_D and C_M of the in-line load. They share the systematic errors of least squares."""
    if not (fit.inline and fit.details):
        return MethodsResult()
    inline, load, history = fit.inline, fit.inline.measured, experiment.history
    edges = experiment.waves.edges(load)
    places = np.linspace(0, edges.size - 1, min(_BATCHES + 1, edges.size)).round().astype(int)
    parts = [slice(*pair) for pair in pairwise([0, *edges[places], load.values.size])]
    # A limit holds least squares and the peak-weighted pair, but not the readings of a cycle.
    free, limits = fit.details.unconstrained or inline.coefficients, experiment.setup.inline_limits
    weighted = _peak_weighted(inline, parts, limits)
    if not (carrier := history.carrier):
        return MethodsResult(_pair(weighted, free, limits))

    kept = experiment.waves.kept
    terms = fit.details.cycle_terms or {
        name: mean_cycle(
            harmonics(load.with_values(term), carrier, CYCLE_HARMONICS, kept(load)), CYCLE_POINTS
        )
        for name, term in inline.terms.items()
    }
    bins = _whole_and_batches(
        [phase_bins(own, carrier, kept(own)) for own in map(load.part, parts)]
    )
    samples, field = carrier.period * load.sample_rate, experiment.flow.field
    crossing = field.wave.crossing_phase if field else np.pi / 2
    read = np.array([binned_harmonics(own, samples, READ_HARMONICS + 2) for own in bins])
    cycles = mean_cycle(read, CYCLE_POINTS)
    errors = experiment.setup.kind.cycle_errors(experiment, inline)

    def budgets(method: Callable[[Array], Array]) -> dict[str, Coefficient]:
        sds = {source: np.linalg.norm(method(rows), axis=0) for source, rows in errors.items()}
        return _with_sources(free, sds)

    points = partial(phase_point_coefficients, terms, crossing=crossing)
    fourier = partial(fourier_coefficients, terms)
    model = total_load(terms, {name: own.value for name, own in inline.coefficients.items()})
    pairs = (
        _pair(weighted, budgets(partial(weighted_coefficients, terms, model)), limits),
        _pair(points(cycles), budgets(points), {}),
        _pair(fourier(cycles), budgets(fourier), {}),
    )
    if experiment.setup.is_driven:  # its load was never that of a fixed body, to be read as such
        return MethodsResult(*pairs)
    cycle = mean_cycle(binned_harmonics(bins[0], samples, CYCLE_HARMONICS), CYCLE_POINTS)
    drag, inertia = phase_point_readings(cycle, crossing)
    readings = PhaseReadings(drag, inertia, lead_angle(cycle))
    if isinstance(history, PeriodicHistory):
        readings = _with_still_surface(readings, terms, experiment, history)
    return MethodsResult(
        *pairs, readings, LoadCycle(cycle, terms["drag"], terms["inertia"], load.unit)
    )


def _peak_weighted(inline: LoadFit, parts: list[slice], limits: Limits) -> Array:
    terms, load = inline.terms, inline.measured.values
    model = total_load(terms, {name: own.value for name, own in inline.coefficients.items()})
    whole, *batches = _whole_and_batches(
        [
            peak_weighted_sums(
                {k: term[part] for k, term in terms.items()}, load[part], model[part]
            )
            for part in parts
        ]
    )
    pairs = [
        fit_peak_weighted(list(terms), own, limits)
        for own in (whole, *(whole - b for b in batches))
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
        term: replace(own, budget={**own.budget, **{k: Uncertainty(v[i]) for k, v in sds.items()}})
        for i, (term, own) in enumerate(coefficients.items())
    }


def _pair(
    values: Array, least_squares: Mapping[str, Coefficient], limits: Limits
) -> CoefficientPair:
    """`values` holds one method's (C_D, C_M): of the whole window, then of each batch."""

    def coefficient(series: Array, term: str) -> Coefficient:
        model = least_squares[term]
        if series[0] in limits.get(term, ()):
            return Coefficient(series[0], trusted=limits[term][0] == limits[term][1])
        if not (count := series.size - 1):
            return Coefficient(series[0], trusted=model.trusted)
        scatter = Uncertainty(series[1:].std(ddof=1) / np.sqrt(count), count - 1)
        return Coefficient(series[0], {**model.budget, "scatter": scatter}, model.trusted)

    return CoefficientPair(*map(coefficient, values.T, least_squares))


def _with_still_surface(
    readings: PhaseReadings, moving: Terms, experiment: Experiment, history: PeriodicHistory
) -> PhaseReadings:
    setup, name = experiment.setup, str(experiment.setup.inline_load)
    flow = replace(history.flow, stretching="none")
    terms = experiment.body.under_still_surface().terms(
        flow, setup.measures[name], density=setup.density, pivot=setup.pivots[name] or 0.0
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
