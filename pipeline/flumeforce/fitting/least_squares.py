"""Linear least squares of a load on its terms, with a free zero level.

The zero level takes up the load cell's offset. The true mean of the drag stays in the drag term,
so neither biases the other.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import combinations_with_replacement, compress

import numpy as np

from flumeforce.arrays import Array, IndexArray
from flumeforce.errors import AnalysisError
from flumeforce.loads.morison import Terms, total_load

Limits = Mapping[str, tuple[float, float]]
"""(lowest, highest) by term. Equal values fix a coefficient."""
_RIDGE = 1e-13


@dataclass(frozen=True)
class LinearFit:
    coefficients: dict[str, float]
    zero: float
    r_squared: float
    covariance: Array  # of [terms..., load]: all that a joint fit needs of this record
    held: frozenset[str] = field(default_factory=frozenset)  # fixed, or resting on a bound
    on_bounds: frozenset[str] = field(default_factory=frozenset)

    @property
    def free(self) -> list[str]:
        return [name for name in self.coefficients if name not in self.held]


def fit_load(terms: Terms, load: Array, *, limits: Limits | None = None) -> LinearFit:
    """The coefficients of `terms` and the zero level that best give `load`, by least squares.

    The terms and the load have shape (n,) and one unit (N or N·m), which is also the zero level's.
    The coefficients are dimensionless, and stay within `limits`.
    """
    series = [*terms.values(), load]
    means = np.array([column.sum() for column in series]) / load.size
    centred = [column - mean for column, mean in zip(series, means, strict=True)]
    covariance = _products(centred) / load.size
    coefficients, held = solve_covariance(list(terms), covariance, limits or {})
    solved = np.array([*coefficients.values(), -1.0])
    r_squared = 1 - solved @ covariance @ solved / covariance[-1, -1]
    on_bounds = frozenset(name for name in held if limits and limits[name][0] < limits[name][1])
    zero = float(-solved @ means)
    return LinearFit(coefficients, zero, float(r_squared), covariance, held, on_bounds)


def peak_weighted_sums(terms: Terms, load: Array, model: Array) -> Array:
    """Sums of the products of [terms..., load, 1], weighted by the square of the `model` load.

    These are the normal equations of weighted least squares. The series are in N or N·m, shape
    (n,); p terms give shape (p + 2, p + 2). Weights from the measured load would favour the samples
    that noise has raised. The sums of a record's parts add up to the whole's.
    """
    return _products([*(column * model for column in (*terms.values(), load)), model])


def fit_peak_weighted(names: list[str], sums: Array, limits: Limits) -> dict[str, float]:
    """The dimensionless coefficients of the terms `names`, by weighted least squares.

    `sums` are from `peak_weighted_sums`, whose weights match the peaks that design needs.
    """
    means = sums[-1, :-1] / sums[-1, -1]
    covariance = sums[:-1, :-1] / sums[-1, -1] - np.outer(means, means)
    return solve_covariance(names, covariance, limits)[0]


def _products(columns: list[Array]) -> Array:
    """Every column's dot product with every other: for so few, quicker than a matrix product."""
    products = np.empty((len(columns), len(columns)))
    for i, j in combinations_with_replacement(range(len(columns)), 2):
        products[i, j] = products[j, i] = columns[i] @ columns[j]
    return products


def solve_covariance(
    names: list[str], covariance: Array, limits: Limits
) -> tuple[dict[str, float], frozenset[str]]:
    """The least-squares coefficients within `limits`, and the names of those that a limit holds.

    `covariance` is that of [terms..., load], in the load's unit squared, shape (p + 1, p + 1) for p
    `names`. The dimensionless coefficients solve its normal equations, unless a limit binds.
    """
    low, high = np.array([limits.get(name, (-np.inf, np.inf)) for name in names]).T
    gram, load_products = covariance[:-1, :-1], covariance[:-1, -1]
    size, free = np.sqrt(np.diag(gram)), low < high
    if not (covariance[-1, -1] > 0 and (size[free] > 0).all()):
        raise AnalysisError(
            "the load or the flow at the body does not vary in the window, so nothing can be "
            "fitted. Check the window, and the body's level against the depth."
        )
    solved = np.where(free, 0.0, low)
    size = size[free]
    scaled = gram[free][:, free] / size / size[:, None]
    solved[free] = np.linalg.lstsq(scaled, (load_products - gram @ solved)[free] / size)[0] / size
    if ((solved < low) | (solved > high)).any():
        solved = _solve_bounded(covariance, solved, low, high)
    held = frozenset(compress(names, (solved == low) | (solved == high)))
    return dict(zip(names, solved.tolist(), strict=True)), held


def _solve_bounded(covariance: Array, start: Array, low: Array, high: Array) -> Array:
    """The dimensionless coefficients between `low` and `high`, by bounded least squares.

    `covariance` is as in `solve_covariance`, and `start` is the solution without bounds.
    """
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
    """The least-squares coefficients of each wave, on the zero level of the whole record's `fit`.

    `terms` and `load` are in N or N·m, shape (n,). The m + 1 sample indices `edges` give m
    dimensionless values of each coefficient; one that `fit` holds keeps its value.
    """
    by_wave = {name: np.full(edges.size - 1, value) for name, value in fit.coefficients.items()}
    if fit.free and edges.size > 1:
        gram, residual_products = block_sums(terms, load, fit, edges)
        size = np.sqrt(np.einsum("bii->i", gram))
        scaled = gram / np.outer(size, size)
        # The ridge leaves the whole record's value to a term that a wave does not excite.
        scaled += _RIDGE / len(gram) * np.eye(size.size)
        steps = np.linalg.solve(scaled, (residual_products / size)[:, :, None])
        for name, step in zip(fit.free, steps[:, :, 0].T / size[:, None], strict=True):
            by_wave[name] += step
    return by_wave


def block_sums(terms: Terms, load: Array, fit: LinearFit, edges: IndexArray) -> tuple[Array, Array]:
    """Each block's normal equations for a least-squares correction to `fit`.

    For m blocks between the sample indices `edges` and p free terms, they are the products of the
    terms with each other, shape (m, p, p), and with the residual, shape (m, p). Their unit is the
    square of that of `terms` and `load` (N or N·m).
    """
    residual = load - total_load(terms, fit.coefficients)
    residual -= fit.zero
    columns = [column[: edges[-1]] for column in (*map(terms.__getitem__, fit.free), residual)]
    sums = np.empty((edges.size - 1, len(columns), len(columns)))
    for i, j in list(combinations_with_replacement(range(len(columns)), 2))[:-1]:
        sums[:, i, j] = sums[:, j, i] = np.add.reduceat(columns[i] * columns[j], edges[:-1])
    return sums[:, :-1, :-1], sums[:, :-1, -1]
