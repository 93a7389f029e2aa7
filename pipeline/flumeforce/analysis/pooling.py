"""Coefficients over several runs: their mean, and one pair fitted to all the records."""

from collections.abc import Sequence

import numpy as np

from flumeforce.analysis.results.coefficient import Coefficient
from flumeforce.analysis.results.methods import CoefficientPair
from flumeforce.arrays import Array
from flumeforce.fitting.least_squares import Limits, solve_covariance
from flumeforce.fitting.uncertainty import Uncertainty

_TERMS = ["drag", "inertia"]


def mean_of(runs: Sequence[Coefficient]) -> Coefficient:
    values, count = np.array([run.value for run in runs]), len(runs)
    # Runs that happen to agree cannot be surer than their own waves allow.
    scatter = Uncertainty(
        float(np.linalg.norm([run.scatter_sd for run in runs])) / count, 8 * count
    )
    if count > 1 and (between := values.std(ddof=1) / np.sqrt(count)) > scatter.sd:
        scatter = Uncertainty(between, count - 1)
    return _pooled(values.mean(), scatter, runs, np.ones(count))


def joint_fit(
    pairs: Sequence[CoefficientPair], covariances: Array, limits: Limits
) -> CoefficientPair:
    """Least squares over two or more records, from each one's `InlineDetails.covariance`."""
    total, count = covariances.sum(axis=0), len(pairs)
    best = solve_covariance(_TERMS, total, limits)[0]
    without_each = [solve_covariance(_TERMS, total - own, limits)[0] for own in covariances]

    def pooled(i: int, term: str) -> Coefficient:
        jackknife = np.std([pair[term] for pair in without_each]) * np.sqrt(count - 1)
        runs = [pair[i] for pair in pairs]
        found = _pooled(best[term], Uncertainty(jackknife, count - 1), runs, covariances[:, i, i])
        return found.trusted_if(any(run.trusted for run in runs))

    return CoefficientPair(*(pooled(i, term) for i, term in enumerate(_TERMS)))


def _pooled(
    value: float, scatter: Uncertainty, runs: Sequence[Coefficient], weights: Array
) -> Coefficient:
    """Gains and timing are shared by the runs, so their part does not average out."""
    shared = np.average([run.systematic_sd for run in runs], weights=weights)
    return Coefficient(float(value), {"scatter": scatter, "shared": Uncertainty(float(shared))})
