"""Standard uncertainties of fitted coefficients, and their sum as a 95 % interval."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from flumeforce.arrays import Array, IndexArray
from flumeforce.fitting.least_squares import LinearFit, block_sums
from flumeforce.loads.morison import Terms


class Uncertainty(NamedTuple):
    """A standard deviation, and the degrees of freedom of that estimate.

    `offset` is how far an asymmetric error moves the middle of the interval.
    """

    sd: float
    degrees_of_freedom: float = np.inf
    offset: float = 0.0


def student_95(degrees_of_freedom: float) -> float:
    """Student's two-sided 95 % factor, which is dimensionless, for ν = `degrees_of_freedom`.

    From ν = 3 it is a series in 1/ν, which spares importing scipy.stats. Below that it is
    interpolated between the values at 1, 2 and 3.
    """
    if degrees_of_freedom < 3:
        return float(
            np.exp(
                np.interp(
                    -1 / degrees_of_freedom, [-1, -1 / 2, -1 / 3], np.log([12.706, 4.303, 3.182])
                )
            )
        )
    return float(np.polyval([1.5895, 2.5558, 2.8225, 2.3723, 1.95996], 1 / degrees_of_freedom))


def half_width(parts: Iterable[Uncertainty]) -> float:
    """Half the 95 % interval of the sum of independent `parts`, in the unit that they share.

    Their effective degrees of freedom are Welch and Satterthwaite's. Offsets are left out.
    """
    sd, degrees_of_freedom = np.array(list(parts)).T[:2]
    total = np.hypot.reduce(sd)
    if total == 0:
        return 0.0
    return float(total * student_95(1 / max(np.sum((sd / total) ** 4 / degrees_of_freedom), 1e-12)))


def error_of_mean(series: Array) -> Uncertainty:
    """The standard error of the mean of an autocorrelated `series` of shape (n,), in its unit.

    It is taken as an AR(1) process: a lag-one autocorrelation r leaves n (1 - r) / (1 + r)
    independent values. The measured r is first discounted for chance, and kept within 0 to 0.9.
    """
    count, deviation = series.size, series - series.mean()
    squares = deviation @ deviation
    if squares == 0:
        return Uncertainty(0.0)
    autocorrelation = deviation[1:] @ deviation[:-1] / squares
    # Chance alone gives a short series some autocorrelation; weak values are discounted for it.
    autocorrelation = float(
        np.clip(autocorrelation - 0.5 * (1 - autocorrelation) / np.sqrt(count), 0, 0.9)
    )
    independent = max(count * (1 - autocorrelation) / (1 + autocorrelation), min(count, 2))
    degrees_of_freedom = (count - 1) * (1 - autocorrelation**2) / (1 + autocorrelation**2)
    return Uncertainty(
        float(np.sqrt(squares / (count - 1) / independent)), max(degrees_of_freedom, 1.0)
    )


def block_scatter(
    terms: Terms, load: Array, fit: LinearFit, edges: IndexArray
) -> dict[str, Uncertainty]:
    """The standard uncertainty of each free coefficient of `fit`, by a jackknife over blocks.

    `terms` and `load` are in N or N·m, shape (n,), and the result is dimensionless. The blocks,
    such as unequal waves, lie between the sample indices `edges`.
    """
    centred = {name: term - term.mean() for name, term in terms.items()}
    level = sum(value * terms[name].mean() for name, value in fit.coefficients.items())
    gram, residual_products = block_sums(centred, load, replace(fit, zero=fit.zero + level), edges)
    total = gram.sum(axis=0)
    # Leaving each block out in turn is not fooled by one large wave that the fit has followed.
    influences = np.linalg.solve(total - gram, residual_products[:, :, None])[:, :, 0] * (
        len(gram) - 1
    )
    scatter = {}
    for i, name in enumerate(fit.free):
        shares = gram[:, i, i] / total[i, i]
        sd, degrees_of_freedom, _ = error_of_mean(influences[:, i])
        scatter[name] = Uncertainty(sd, max(min(degrees_of_freedom, 1 / (shares @ shares)), 2.0))
    return scatter


def shift_uncertainty(earlier: float, centre: float, later: float) -> Uncertainty:
    """A coefficient's uncertainty, from its values at -1, 0 and +1 standard deviations of a lag.

    It is derived here, in their unit, as the r.m.s. change of the parabola through them under a
    normal lag. The curvature matters where the slope vanishes, as for C_M of an inertia-dominated
    load.
    """
    slope, curvature = (later - earlier) / 2, (later + earlier) / 2 - centre
    return Uncertainty(float(np.sqrt(slope**2 + 3 * curvature**2)))


def one_sided(change: float) -> Uncertainty:
    """The uncertainty from an effect that may be absent, or may move the value by `change`.

    It is derived here, in that unit: the mean and standard deviation of two equally likely cases.
    """
    return Uncertainty(float(abs(change)) / 2, offset=float(change) / 2)


def around_circle(changes: Array, degrees_of_freedom: float) -> Uncertainty:
    """The uncertainty from a disturbance of unknown phase, in the unit of `changes`.

    `changes`, shape (n,), are what a disturbance of its 95 % size makes at equally spaced phases.
    As defined here, the 95 % interval spans their Fourier interpolant and zero.
    """
    interpolated = np.fft.irfft(np.fft.rfft(changes), 72) * (72 / changes.size)
    low, high = min(interpolated.min(), 0.0), max(interpolated.max(), 0.0)
    sd = float(high - low) / 2 / student_95(degrees_of_freedom)
    return Uncertainty(sd, degrees_of_freedom, float(high + low) / 2)
