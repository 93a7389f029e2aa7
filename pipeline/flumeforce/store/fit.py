"""The fitted loads, as the stage `fit` stores them."""

from collections.abc import Mapping
from math import nan

import numpy as np

from flumeforce.analysis.results.coefficient import Coefficient
from flumeforce.analysis.results.fit import (
    FitResult,
    InlineDetails,
    LoadFit,
    LoadHarmonics,
    LoadStatistics,
    MeanCycle,
    Spectrum,
)
from flumeforce.analysis.results.waves import WaveResult
from flumeforce.kinematics.flow import cycle_phases
from flumeforce.store.coefficients import described, put_coefficients, stored_coefficients
from flumeforce.store.sleeves import decode_sleeves, encode_sleeves
from flumeforce.store.stage_output import StageOutput, Table

_SUFFIXES = {"inline": "", "moment": "_moment", "vertical": "_z"}  # of each fitted load's columns
_TERMS = {"drag": "CD{}", "inertia": "CM{}", "near_bed": "near_bed_beta", "near_surface": "CF"}
_SINGLE = {
    "mean_drag": "CD",
    "lift": "CL",
    "steady_pull": "near_bed_alpha",
    "amplitude_inertia": "CM_amplitude",
    "added_inertia": "CA",
    "added_mass": "added_mass",
    "linear_damping": "linear_damping",
}
_LIFT = {"lift_rms": "CL_rms", "shedding_frequency": "shedding_frequency"}
_DETAILS = {name: name for name in ("timing_sd", "timing_declared", "drag_ratio", "moving_mass")}
_LOADS = ("force_x", "moment_y", "force_y", "force_z")
_SPECTRA = {
    "residual_spectrum": "density",
    "force_spectrum": "measured",
    "lift_spectrum": "density",
}


def fit_columns(fit: FitResult) -> dict[str, Coefficient]:
    """Every coefficient of `fit`, by its result column."""
    columns = {
        _column(name, term): coefficient
        for name, load in _fitted_loads(fit).items()
        for term, coefficient in load.coefficients.items()
    }
    return columns | {key: own for name, key in _SINGLE.items() if (own := getattr(fit, name))}


def encode_fit(fit: FitResult, waves: WaveResult) -> StageOutput:
    stored = StageOutput(flags=list(fit.flags), notes=list(fit.notes))
    put_coefficients(stored, fit_columns(fit))
    stored.put_fields(fit, _LIFT)
    stored.put(sleeves=encode_sleeves(fit.sleeves) or None)
    each_wave = {"start": (waves.each.start, "s"), "height": (waves.each.height, "m")}
    for name, load in _fitted_loads(fit).items():
        _put_load(stored, name, load)
        each_wave |= {_column(name, term): (own, "") for term, own in load.each_wave.items()}
        if name == "inline" and fit.details:
            _put_details(stored, fit.details, load.measured.unit)
            each_wave["KC"] = (fit.details.each_kc, "")
        stored.tables["waves"] = Table(**each_wave)
    for measures, statistics in fit.statistics.items():
        stored.put_fields(statistics, _statistics_keys(measures))
    if fit.harmonics:
        _put_harmonics(stored, fit.harmonics)
    if fit.cycles:
        cycles = {measures: (cycle.values, cycle.unit) for measures, cycle in fit.cycles.items()}
        stored.tables["cycle"] = Table(phase=(cycle_phases(), "rad"), **cycles)
    for name, column in _SPECTRA.items():
        if spectrum := getattr(fit, name):
            stored.tables[name] = Table(
                frequency=(spectrum.frequency, "Hz"),
                **{column: (spectrum.density, spectrum.unit)},
                linearised=(spectrum.linearised, spectrum.unit),
            )
    return stored


def decode_fit(stored: StageOutput) -> FitResult:
    columns, tables = stored_coefficients(stored.values), stored.tables
    loads = {n: _load(stored, n, columns) for n in _SUFFIXES if f"{n}_coefficients" in tables}
    statistics = {measures: stored.fields(_statistics_keys(measures)) for measures in _LOADS}
    cycles = tables.get("cycle", Table())
    found: dict = {name: columns.get(key) for name, key in _SINGLE.items()}
    for name, column in _SPECTRA.items():
        if table := tables.get(name):
            unit = table.units[column]
            found[name] = Spectrum(table["frequency"], table[column], unit, table.get("linearised"))
    if table := tables.get("harmonics"):
        series = (
            table[name] * np.exp(1j * table[f"{name}_phase"]) for name in ("measured", "fitted")
        )
        found["harmonics"] = LoadHarmonics(next(series), next(series), table.units["measured"])
    if "inline" in loads:
        found |= {"mean_drag": None, "details": _details(stored)}
    return FitResult(
        **found | loads | stored.fields(_LIFT),
        statistics={name: LoadStatistics(**own) for name, own in statistics.items() if own},
        cycles={n: MeanCycle(cycles[n], cycles.units[n]) for n in _LOADS if n in cycles},
        sleeves=decode_sleeves(stored.values),
        flags=tuple(stored.flags),
        notes=tuple(stored.notes),
    )


def _column(load: str, term: str) -> str:
    return _TERMS[term].format(_SUFFIXES[load])


def _fitted_loads(fit: FitResult) -> dict[str, LoadFit]:
    return {name: load for name in _SUFFIXES if (load := getattr(fit, name))}


def _statistics_keys(measures: str) -> dict[str, str]:
    return {field: f"{measures}_{field}" for field in LoadStatistics._fields}


def _put_load(stored: StageOutput, name: str, load: LoadFit) -> None:
    stored.put(**{f"r_squared{_SUFFIXES[name]}": load.r_squared})
    stored.put(unfelt_inertia=load.unfelt or None)
    stored.signals[f"{name}_measured"] = load.measured
    for term, values in load.terms.items():
        stored.signals[f"{name}_{term}"] = load.measured.with_values(values)
    stored.tables[f"{name}_coefficients"] = Table(
        term=(list(load.coefficients), ""),
        value=([coefficient.value for coefficient in load.coefficients.values()], ""),
    )


def _load(stored: StageOutput, name: str, columns: Mapping[str, Coefficient]) -> LoadFit:
    terms = stored.tables[f"{name}_coefficients"]["term"].tolist()
    return LoadFit(
        {term: columns[_column(name, term)] for term in terms},
        stored.values[f"r_squared{_SUFFIXES[name]}"],
        stored.signals[f"{name}_measured"],
        {term: stored.signals[f"{name}_{term}"].values for term in terms},
        {term: stored.tables["waves"][_column(name, term)] for term in terms},
        stored.values.get("unfelt_inertia", 0.0),
    )


def _put_harmonics(stored: StageOutput, found: LoadHarmonics) -> None:
    stored.tables["harmonics"] = Table(
        harmonic=(np.arange(found.measured.size) + 1, ""),
        measured=(np.abs(found.measured), found.unit),
        measured_phase=(np.angle(found.measured), "rad"),
        fitted=(np.abs(found.fitted), found.unit),
        fitted_phase=(np.angle(found.fitted), "rad"),
    )
    left = np.linalg.norm((found.measured - found.fitted)[1:]) / np.linalg.norm(found.measured)
    stored.put(missing_harmonics=left)


def _put_details(stored: StageOutput, details: InlineDetails, unit: str) -> None:
    stored.put_fields(details, _DETAILS)
    stored.put(
        covariance=details.covariance.tolist(), unconstrained=described(details.unconstrained)
    )
    stored.put(**{f"{_column('inline', t)}_per_ms": v for t, v in details.per_millisecond.items()})
    if terms := details.cycle_terms:
        stored.tables["inline_cycle"] = Table(**{t: (values, unit) for t, values in terms.items()})


def _details(stored: StageOutput) -> InlineDetails:
    return InlineDetails(
        covariance=np.array(stored.values["covariance"]),
        per_millisecond=stored.fields({"drag": "CD_per_ms", "inertia": "CM_per_ms"}),
        each_kc=stored.tables["waves"]["KC"],
        unconstrained=stored_coefficients(stored.values, "unconstrained"),
        cycle_terms=stored.tables.get("inline_cycle"),
        **{"drag_ratio": nan} | stored.fields(_DETAILS),
    )
