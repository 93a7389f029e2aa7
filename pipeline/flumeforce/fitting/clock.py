"""The lag and drift of a load's clock against the terms of an irregular sea.

A lag turns inertia into drag by an amount that grows with frequency, so a broad spectrum parts them.
"""

from typing import NamedTuple

import numpy as np

from flumeforce.arrays import Array
from flumeforce.fitting.least_squares import fit_load
from flumeforce.fitting.uncertainty import block_scatter
from flumeforce.loads.morison import Terms, total_load
from flumeforce.signals.filters import fast_length
from flumeforce.signals.series import Signal

_SAMPLES_PER_PERIOD = 24
_FEWEST_PERIODS = 20
_BLOCKS = 16
_NARROWEST = 0.08  # the spread of the frequencies over their mean; less cannot show a lag
_LEAST_EXPLAINED = 0.5  # of the load's variance, once the clock is right


class Clock(NamedTuple):
    """At the time t (s), the load is lag + drift × (t − middle) late."""

    lag: float  # s
    lag_sd: float
    drift: float
    drift_sd: float
    middle: float  # s


def find_clock(terms: Terms, load: Signal, period: float) -> Clock | None:
    """None where the record is too short or too regular, or no shift makes the terms fit."""
    if load.end - load.start < _FEWEST_PERIODS * period:
        return None
    rate = _SAMPLES_PER_PERIOD / period
    terms = {name: load.with_values(term).coarsened(rate).values for name, term in terms.items()}
    load = load.coarsened(rate)
    if _bandwidth(terms["inertia"]) < _NARROWEST:
        return None
    times, lag, drift = load.times, _rough_lag(terms, load), 0.0
    middle = float(times.mean())
    for _ in range(8):
        when = times - lag - drift * (times - middle)
        kept = (when >= times[0]) & (when <= times[-1])
        moved = {name: np.interp(when[kept], times, term) for name, term in terms.items()}
        values = load.values[kept]
        model = total_load(moved, fit_load(moved, values).coefficients)
        slope = -np.gradient(model) * load.sample_rate
        moved |= {"lag": slope, "drift": slope * (times[kept] - middle)}
        fit = fit_load(moved, values)
        steps = fit.coefficients["lag"], fit.coefficients["drift"]
        lag, drift = lag + steps[0], drift + steps[1]
        if not abs(lag) + abs(drift) * (times[-1] - middle) < 0.4 * (times[-1] - times[0]):
            return None
        if abs(steps[0]) + abs(steps[1]) * (times[-1] - middle) < 1e-3 * period:
            break
    if fit.r_squared < _LEAST_EXPLAINED:
        return None
    edges = np.linspace(0, values.size, _BLOCKS + 1).astype(np.intp)
    scatter = block_scatter(moved, values, fit, edges)
    return Clock(lag, scatter["lag"].sd, drift, scatter["drift"].sd, middle)


def _bandwidth(series: Array) -> float:
    """Half the range that holds the middle 70 % of the variance, over the median frequency."""
    power = np.cumsum(np.abs(np.fft.rfft(series - series.mean(), fast_length(series.size))) ** 2)
    low, centre, high = np.searchsorted(power, power[-1] * np.array([0.15, 0.5, 0.85]))
    return float((high - low) / 2 / max(centre, 1))


def _rough_lag(terms: Terms, load: Signal) -> float:
    """The shift, of up to a quarter of the record, at which the terms explain most of the load."""
    size, reach = fast_length(int(1.3 * load.values.size)), load.values.size // 4
    spectrum, explained = np.fft.rfft(load.values - load.values.mean(), size), np.zeros(2 * reach)
    for term in terms.values():  # drag and inertia are all but uncorrelated
        centred = term - term.mean()
        products = np.fft.irfft(spectrum * np.fft.rfft(centred, size).conj(), size)
        explained += np.maximum(np.roll(products, reach)[: 2 * reach], 0) ** 2 / (centred @ centred)
    return (int(np.argmax(explained)) - reach) / load.sample_rate
