"""The names under which a stage's file offers its results to other programs: format 1.

A result column needs nothing here, since its row in `campaign/columns/` says where it comes from.
"""

from functools import cache
from math import nan
from typing import Any

import numpy as np

from flumeforce.analysis.chain import final_coefficients
from flumeforce.analysis.coefficient import Coefficient
from flumeforce.analysis.results.loads import FitResult
from flumeforce.analysis.results.window import Window
from flumeforce.analysis.run import STAGE_RESULTS, RunAnalysis
from flumeforce.analysis.uncertainty.measurands import column_of
from flumeforce.arrays import Array
from flumeforce.campaign.columns.table import COLUMNS
from flumeforce.kinematics.flow import cycle_phases
from flumeforce.store.coefficients import described, put_coefficients
from flumeforce.store.sleeves import encode_sleeves
from flumeforce.store.stage_output import StageOutput, Table

_WAVE = ("theory", "height", "period", "depth", "wave_number", "current", "deep")
_STATISTICS = ("peak_sd", "amplitude", "repeating")
_SPECTRA = {
    "residual_spectrum": "density",
    "force_spectrum": "measured",
    "lift_spectrum": "density",
}
_LOADS = ("inline", "moment", "vertical")


def output_of(run: RunAnalysis, stage: str) -> StageOutput:
    stored = StageOutput(flags=run.flags[stage], notes=list(run.notes[stage]))
    stored.result, coefficients = getattr(run, STAGE_RESULTS[stage]), {}
    for name, path in _columns_of(stage):
        if isinstance(value := _at(run, path), Coefficient):
            coefficients[name] = value
        elif value is not None and value != "":
            stored.put(**{name: value})
    put_coefficients(stored, coefficients)
    _OTHER_NAMES[stage](stored, run)
    return stored


def each_wave_table(window: Window, fit: FitResult) -> Table:
    """The coefficients wave by wave; empty if nothing was fitted."""
    columns: dict[str, tuple[Array, str]] = {}
    for load in (load for load in _LOADS if getattr(fit, load)):
        columns |= {
            column_of(load, t): (each, "") for t, each in getattr(fit, load).each_wave.items()
        }
        if load == "inline" and fit.details:
            columns["KC"] = (fit.details.each_kc, "")
    waves = window.each
    return (
        Table(start=(waves.start, "s"), height=(waves.height, "m"), **columns)
        if columns
        else Table()
    )


@cache
def _columns_of(stage: str) -> list[tuple[str, list[str]]]:
    return [(c.name, c.field.split(".")) for c in COLUMNS.values() if c.stage == stage]


def _at(value: Any, path: list[str]) -> Any:
    """None where the run has no such part."""
    for step in path:
        key = int(step) if step.isdigit() else step
        if isinstance(value, dict):
            value = value.get(key)
        elif value is not None:
            value = value[key] if isinstance(key, int) else getattr(value, key)
    return value


def _channels(stored: StageOutput, run: RunAnalysis) -> None:
    channels = run.channels
    stored.put(
        clocks={c.name: c.clock for c in channels}, companions=list(channels.tare_runs) or None
    )
    if lines := list(channels.calibrations):
        sds = {line["channel"]: channels[line["channel"]].calibration_sd for line in lines}
        stored.put(calibrations=lines, calibration_sd=sds)
    for prefix, record in {
        "": channels,
        **{f"{k} ": v for k, v in channels.tare_runs.items()},
    }.items():
        stored.signals.update({prefix + channel.name: channel.signal for channel in record})
        frequencies, dampings = zip(*(c.rig or (nan, nan) for c in record), strict=True)
        stored.tables[f"{prefix}channels"] = Table(
            name=([c.name for c in record], ""),
            zero=([c.zero for c in record], "the channel's"),
            zero_source=([c.zero_source for c in record], ""),
            lowpass=([c.lowpass or nan for c in record], "Hz"),
            natural_frequency=(frequencies, "Hz"),
            damping=(dampings, ""),
        )
        name, kind, start, end, is_missing = (
            zip(*record.faults, strict=True) if record.faults else ((),) * 5
        )
        stored.tables[f"{prefix}faults"] = Table(
            channel=(np.array(name, dtype=str), ""),
            kind=(np.array(kind, dtype=str), ""),
            start=(start, "s"),
            end=(end, "s"),
            lost=(np.array(is_missing, dtype=bool), ""),
        )


def _window(stored: StageOutput, run: RunAnalysis) -> None:
    window = run.window
    if not window.gauge:
        return
    stored.put(gauge=window.gauge, main_period=window.main_period, sensors=list(window.sensors))
    stored.tables["waves"] = _table(window.each, "s", "s", "m", "m", "m")
    if parts := window.separation:
        stored.put(
            incident_amplitude=parts.incident_amplitude,
            separation_misfit=parts.residual,
            incident_phase=parts.incident_phase,
            reflected_phase=parts.reflected_phase,
            separation_wave_number=parts.wave_number,
        )
    if phase := window.phase:
        stored.tables["carrier"] = Table(time=(phase.times, "s"), phase=(phase.phases, "rad"))
    if window.harmonics:
        stored.put(
            sound_harmonics=window.valid_harmonics,
            harmonic_noise=window.harmonic_noise,
            precedes_reflection=window.precedes_reflection,
            velocity_harmonic={
                name: [u.real, u.imag] for name, u in window.velocity_harmonic.items()
            },
        )
        gauges, count = (amplitudes := np.array(list(window.harmonics.values()))).shape
        stored.tables["harmonics"] = Table(
            gauge=(np.repeat(list(window.harmonics), count), ""),
            harmonic=(np.tile(np.arange(count), gauges), ""),
            amplitude=(np.abs(amplitudes).ravel(), "m"),
            phase=(np.angle(amplitudes).ravel(), "rad"),
        )
    if window.spectrum:
        stored.tables["spectrum"] = _table(window.spectrum, "Hz", *["m²/Hz"] * 3)


def _flow(stored: StageOutput, run: RunAnalysis) -> None:
    flow = run.flow
    stored.put(wave_number=flow.wave_number)
    if field := flow.wave_field:
        wave = field.wave
        stored.put(
            wave_theory=wave.theory,
            crossing_phase=wave.crossing_phase,
            wave={name: getattr(wave, name) for name in _WAVE},
            lead=field.lead,
            trains=[[t.amplitude.real, t.amplitude.imag, *t[1:5]] for t in field.trains],
        )
        stored.tables["harmonics"] = Table(
            elevation=(wave.elevation_harmonics, "m"), velocity=(wave.velocity_harmonics, "m/s")
        )
    if flow.cycle:
        stored.tables["cycle"] = _table(flow.cycle, "rad", "m", "m/s", "m/s", "m/s²", "m/s²")
    if check := flow.velocimeter:
        stored.signals.update(u_measured=check.measured, u_theory=check.theory)
    if sampled := flow.sampled:
        stored.signals.update(u=sampled.u, w=sampled.w)
        stored.tables["waves"] = Table(
            u_max=(sampled.u_peaks, "m/s"), w_max=(sampled.w_peaks, "m/s")
        )


def _fit(stored: StageOutput, run: RunAnalysis) -> None:
    fit = run.fit
    stored.put(sleeves=encode_sleeves(fit.sleeves) or None)
    for name in _LOADS:
        if load := getattr(fit, name):
            stored.put(unfelt_inertia=load.froude_krylov or None)
            stored.signals[f"{name}_measured"] = load.measured
            stored.signals |= {
                f"{name}_{t}": load.measured.with_values(v) for t, v in load.terms.items()
            }
            stored.tables[f"{name}_coefficients"] = Table(
                term=(list(load.values), ""), value=(list(load.values.values()), "")
            )
    if each_wave := each_wave_table(run.window, fit):
        stored.tables["waves"] = each_wave
    if fit.inline and (details := fit.details):
        terms = fit.unconstrained.terms if fit.unconstrained else ()
        stored.put(
            timing_declared=details.timing_declared,
            covariance=details.covariance.tolist(),
            unconstrained=described(
                {t: fit.coefficients[column_of("unconstrained", t)] for t in terms}
            ),
        )
        if cycles := details.cycle_terms:
            unit = fit.inline.measured.unit
            stored.tables["inline_cycle"] = Table(
                **{t: (cycle, unit) for t, cycle in cycles.items()}
            )
    for measures, statistics in fit.statistics.items():
        stored.put(**{f"{measures}_{name}": getattr(statistics, name) for name in _STATISTICS})
    if harmonics := fit.harmonics:
        stored.tables["harmonics"] = Table(
            harmonic=(np.arange(harmonics.measured.size) + 1, ""),
            measured=(np.abs(harmonics.measured), harmonics.unit),
            measured_phase=(np.angle(harmonics.measured), "rad"),
            fitted=(np.abs(harmonics.fitted), harmonics.unit),
            fitted_phase=(np.angle(harmonics.fitted), "rad"),
        )
    if fit.cycles:
        stored.tables["cycle"] = Table(phase=(cycle_phases(), "rad"), **fit.cycles)
    for name, column in _SPECTRA.items():
        if spectrum := getattr(fit, name):
            stored.tables[name] = Table(
                frequency=(spectrum.frequency, "Hz"),
                **{column: (spectrum.density, spectrum.unit)},
                linearised=(spectrum.linearised, spectrum.unit),
            )


def _methods(stored: StageOutput, run: RunAnalysis) -> None:
    if cycle := run.methods.cycle:
        series = {
            name: (getattr(cycle, name), cycle.unit) for name in ("measured", "drag", "inertia")
        }
        stored.tables["cycle"] = Table(phase=(cycle_phases(), "rad"), **series)


def _summary(stored: StageOutput, run: RunAnalysis) -> None:
    untrusted = [
        name for name, c in final_coefficients(run).items() if name in COLUMNS and not c.trusted
    ]
    stored.put(current=run.flow.current, untrusted=";".join(untrusted))


def _table(columns: Any, *units: str) -> Table:
    """Of a named tuple of arrays."""
    return Table(**dict(zip(columns._fields, zip(columns, units, strict=True), strict=True)))


_OTHER_NAMES = dict(
    zip(STAGE_RESULTS, (_channels, _window, _flow, _fit, _methods, _summary), strict=True)
)
