"""Linear least squares of a load on its terms, with a free zero level.

The zero level takes up the load cell's offset. The true mean of the drag stays in the drag term,
so neither biases the other.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from flumeforce.arrays import Array, IndexArray
from flumeforce.errors import AnalysisError
from flumeforce.loads.morison import Terms, total_load

Limits = Mapping[str, tuple[float, float]]
"""(lowest, highest) by term. Equal values fix a coefficient."""


@dataclass(frozen=True)
class LinearFit:
    coefficients: dict[str, float]
    zero: float
    r_squared: float
    covariance: Array  # of [terms..., load]: all that a joint fit needs of this record
    held: frozenset[str] = field(default_factory=frozenset)  # fixed, or resting on a bound

    @property
    def free(self) -> list[str]:
        return [name for name in self.coefficients if name not in self.held]


def fit_load(
    terms: Terms, load: Array, *, weights: Array | None = None, limits: Limits | None = None
) -> LinearFit:
    columns = np.array([*terms.values(), load])
    means = np.average(columns, axis=1, weights=weights)
    columns -= means[:, None]
    weighted = columns if weights is None else columns * (weights / weights.mean())
    covariance = weighted @ columns.T / load.size
    coefficients, held = solve_covariance(list(terms), covariance, limits or {})
    solved = np.array([*coefficients.values(), -1.0])
    r_squared = 1 - solved @ covariance @ solved / covariance[-1, -1]
    return LinearFit(coefficients, float(-solved @ means), float(r_squared), covariance, held)


def fit_peak_weighted(terms: Terms, load: Array, zero: float, limits: Limits) -> LinearFit:
    """Least squares weighted by the square of the load, to match the peaks that design needs."""
    return fit_load(terms, load, weights=(load - zero) ** 2, limits=limits)


def solve_covariance(
    names: list[str], covariance: Array, limits: Limits
) -> tuple[dict[str, float], frozenset[str]]:
    """The coefficients within `limits`, and the names of those that a limit holds."""
    low, high = np.array([limits.get(name, (-np.inf, np.inf)) for name in names]).T
    gram, right = covariance[:-1, :-1], covariance[:-1, -1]
    size, free = np.sqrt(np.diag(gram)), low < high
    if not (covariance[-1, -1] > 0 and np.all(size[free] > 0)):
        raise AnalysisError(
            "the load or the flow at the body does not vary in the window, so nothing can be "
            "fitted. Check the window, and the body's level against the depth."
        )
    solved = np.where(free, 0.0, low)
    scaled = gram[np.ix_(free, free)] / np.outer(size[free], size[free])
    solved[free] = (
        np.linalg.lstsq(scaled, (right - gram @ solved)[free] / size[free])[0] / size[free]
    )
    if np.any((solved < low) | (solved > high)):
        solved = _solve_bounded(covariance, solved, low, high)
    held = frozenset(np.array(names)[(solved == low) | (solved == high)].tolist())
    return dict(zip(names, solved.tolist(), strict=True)), held


def _solve_bounded(covariance: Array, start: Array, low: Array, high: Array) -> Array:
    from lmfit import Parameters, minimize

    # A square root of the covariance stands in for the samples: the same sum of squares.
    variances, axes = np.linalg.eigh(covariance / covariance[-1, -1])
    root = np.sqrt(np.maximum(variances, 0))[:, None] * axes.T
    parameters = Parameters()
    for i, (value, lowest, highest) in enumerate(zip(start, low, high, strict=True)):
        if lowest == highest:
            parameters.add(f"c{i}", lowest, vary=False)
        else:
            margin = min(0.01, (highest - lowest) / 2)
            inside = np.clip(value, lowest + margin, highest - margin)
            parameters.add(f"c{i}", inside, min=lowest, max=highest)
    result = minimize(
        lambda trial: root @ np.array([*trial.valuesdict().values(), -1.0]),
        parameters,
        method="least_squares",
        ftol=1e-14,
        xtol=1e-14,
        gtol=1e-14,
    )
    solved = np.array(list(result.params.valuesdict().values()))
    for bound in (low, high):
        solved = np.where(np.abs(solved - bound) < 1e-6, bound, solved)
    return solved


def fit_each_wave(terms: Terms, load: Array, fit: LinearFit, edges: IndexArray) -> Terms:
    """The coefficients between each pair of sample `edges`, on the whole record's zero level."""
    each = {name: np.full(edges.size - 1, value) for name, value in fit.coefficients.items()}
    if fit.free and edges.size > 1:
        gram, right = block_sums(terms, load, fit, edges)
        size = np.sqrt(np.einsum("bii->i", gram))
        steps = np.linalg.pinv(gram / np.outer(size, size)) @ (right / size)[:, :, None]
        for name, step in zip(fit.free, steps[:, :, 0].T / size[:, None], strict=True):
            each[name] += step
    return each


def block_sums(terms: Terms, load: Array, fit: LinearFit, edges: IndexArray) -> tuple[Array, Array]:
    """Per block, the products of the free terms with each other and with the residual."""
    stop = edges[-1]
    free = np.array([terms[name][:stop] for name in fit.free])
    residual = (load - fit.zero - total_load(terms, fit.coefficients))[:stop]
    gram = np.array([np.add.reduceat(free * term, edges[:-1], axis=1) for term in free])
    return gram.transpose(2, 0, 1), np.add.reduceat(free * residual, edges[:-1], axis=1).T
