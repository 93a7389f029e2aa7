"""Which of his tests a run belongs to, and what he reads from its vertical force."""

from typing import Any, NamedTuple

import numpy as np

from flumeforce.arrays import Array
from flumeforce.fitting.least_squares import fit_load
from flumeforce.papers.runs import Runs, having, values
from flumeforce.papers.traces import in_periods
from flumeforce.store.results import RunResult

GOOD_FIT = 0.9  # R², as for the flag poor_fit
TWO_PEAKS_COVER, TWO_PEAKS_ORBIT = 0.5, 0.7  # he saw them below these δ_F/D and w_m/u_m
_LARGEST_SMALL_SPHERE = 0.2  # D/h; he tested up to 0.091, and from 0.429


class Spheres(NamedTuple):
    large: Runs
    mid: Runs
    bed: Runs
    surface: Runs

    @property
    def small(self) -> Runs:
        return [*self.mid, *self.bed, *self.surface]


def sorted_runs(runs: Runs) -> Spheres:
    found: list[list[RunResult]] = [[] for _ in Spheres._fields]
    large, mid, bed, surface = found
    for result in having(runs, "d_h"):
        row = result.row
        near = bed if "near_bed_beta" in row else surface if "CF" in row else mid
        (large if row["h_D"] < 1 / _LARGEST_SMALL_SPHERE else near).append(result)
    return Spheres(*found)


def repeating(runs: Runs) -> Runs:
    """Those whose vertical force repeats from wave to wave, as his models require."""
    return [result for result in runs if result.row.get("waveform_z") in ("single", "T-1")]


def morison_holds(result: RunResult) -> bool:
    """Whether his (28), with no term for a boundary, fits a vertical force that has one peak."""
    if result.row.get("waveform_z") not in (None, "single"):
        return False
    fit = result.fit.vertical
    assert fit
    terms = {name: fit.terms[name] for name in ("drag", "inertia")}
    return fit_load(terms, fit.measured.values).r_squared >= GOOD_FIT


def vertical_parts(result: RunResult, waves: int = 2) -> tuple[Array, Array, dict[str, Array]]:
    """t/T, the vertical force, and the terms of (29) or (33) that sum to its model, in N.

    The steady term of (29) is what the fit found as its zero. Without a zero from still water it is
    unknown, and both force and model go without it.
    """
    fit = result.fit.vertical
    assert fit
    x, force = in_periods(result, fit.measured, waves)
    parts = {
        name: fit.values[name] * in_periods(result, fit.measured.with_values(term), waves)[1]
        for name, term in fit.terms.items()
    }
    if "near_bed_alpha" in result.fit.coefficients:
        record = result.window.cut(result.channels[fit.channel].signal)
        parts["steady"] = np.full(x.size, np.mean(record.values - fit.measured.values))
        force = force + parts["steady"]
    return x, force, parts


def with_second_harmonic(result: RunResult) -> dict[str, Any]:
    """The row, with F22: the second harmonic of F_z over the buoyancy."""
    row, cycle, water = result.row, result.fit.cycles["force_z"].values, result.run.settings.water
    buoyancy = water.rho * water.gravity * np.pi * row["diameter"] ** 3 / 6
    return row | {"F22": 2 * abs(np.fft.rfft(cycle)[2]) / cycle.size / buoyancy}


def second_harmonic_powers(rows: list[dict[str, Any]]) -> tuple[float, float] | None:
    """Of δ_F/D and of u in F22, from one fit in which h/gT² has a power of its own."""
    names = ("delta_F_D", "u_sqrt_gD", "h_gT2")
    logs = np.column_stack([*(np.log(values(rows, name)) for name in names), np.ones(len(rows))])
    if len(rows) <= 5 or np.ptp(logs[:, :2], axis=0).min() <= 0.3:
        return None
    cover, speed = np.linalg.lstsq(logs, np.log(values(rows, "F22")))[0][:2]
    return float(cover), float(speed)


def is_in_two_peak_region(row: dict[str, Any]) -> bool:
    return row["delta_F_D"] < TWO_PEAKS_COVER and row["w_u"] < TWO_PEAKS_ORBIT
