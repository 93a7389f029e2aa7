"""A run in dimensionless terms, beside diffraction theory and the classes of the papers."""

from functools import partial
from math import nan, sqrt

import numpy as np

from flumeforce.analysis.results.loads import LoadStatistics, MeanCycle
from flumeforce.analysis.results.summary import (
    Classes,
    ForceCoefficient,
    Numbers,
    Summary,
    TheoryComparison,
)
from flumeforce.analysis.run import RunAnalysis
from flumeforce.arrays import Array
from flumeforce.errors import AnalysisError
from flumeforce.loads.sphere_flow import near_surface_coefficient
from flumeforce.signals.filters import lowpass_gain
from flumeforce.signals.waveforms import transverse_class, vertical_class

_CUTOFF = 5.0  # Hz, as Nishihira filtered


def summarize(run: RunAnalysis) -> Summary:
    numbers = flow_numbers(run)
    return Summary(
        {**numbers, **_peak_ratios(run)}, _diffraction_theory(run), _classes(run, numbers)
    )


def flow_numbers(run: RunAnalysis) -> Numbers:
    """One that lacks an ingredient comes out as NaN."""
    setup, flow, window, fit = run.setup, run.flow, run.window, run.fit
    h, g, period, length = setup.depth, setup.medium.gravity, window.period, flow.wavelength
    d, u = _diameter_and_speed(run)
    radius = (
        h if setup.medium.width is None else setup.medium.width * h / (setup.medium.width + 2 * h)
    )
    normal = (
        setup.body.normal_speed(flow.cycle.u, flow.cycle.w) if setup.body and flow.cycle else None
    )
    return {
        "KC": u * period / d,
        "KC_z": flow.w_max * period / d,
        "KC_normal": nan if normal is None else normal.max() * period / d,
        "Re": u * d / setup.medium.viscosity,
        "beta": d**2 / (setup.medium.viscosity * period),
        "h_gT2": h / (g * period**2) if setup.kind.has_waves else nan,
        "h_D": h / d,
        "D_L": d / length,
        "H_L": window.height / length,
        "ursell": window.height * length**2 / h**3,
        "w_u": flow.w_max / u,
        "u_sqrt_gD": u / sqrt(g * d),
        "Fr": nan if setup.kind.has_cycles else u / sqrt(g * radius),
        "St": fit.shedding_frequency * d / u,
    }


def _peak_ratios(run: RunAnalysis) -> Numbers:
    setup, (d, u) = run.setup, _diameter_and_speed(run)
    fx, fy, fz, moment = (
        run.fit.statistics.get(load, LoadStatistics()).peak
        for load in ("force_x", "force_y", "force_z", "moment_y")
    )
    scale = setup.water.rho * u**2 * d**2
    volume = setup.body.displaced_volume(setup.depth) if setup.body else nan
    buoyancy = setup.water.rho * setup.medium.gravity * volume
    return {
        "force_x_peak_star": fx / scale,
        "force_y_peak_star": fy / scale,
        "force_z_peak_star": fz / scale,
        "moment_y_peak_star": moment / (scale * d),
        "force_y_over_x": fy / fx,
        "force_z_over_x": fz / fx,
        "force_z_over_buoyancy": fz / buoyancy,
    }


def _diameter_and_speed(run: RunAnalysis) -> tuple[float, float]:
    body = run.setup.body
    # No motion reaches a body far below short waves.
    return body.diameter if body else nan, run.flow.u_max or nan


def _classes(run: RunAnalysis, numbers: Numbers) -> Classes:
    """The waveforms, and the flow regime round a body that has known ones."""
    setup, fit, cycle, classes = run.setup, run.fit, run.flow.cycle, Classes()
    smoothed = partial(_smoothed, period=run.window.period)
    if transverse := fit.cycles.get("force_y") or fit.cycles.get("moment_x"):
        classes = classes._replace(transverse_waveform=transverse_class(smoothed(transverse)))
    if vertical := fit.cycles.get("force_z"):
        waveform = vertical_class(smoothed(vertical), fit.statistics["force_z"].repeating)
        classes = classes._replace(vertical_waveform=waveform)
    if not (cycle and setup.body and np.isfinite(numbers["w_u"])):
        return classes
    regime = setup.body.flow_regime(
        kc=numbers["KC"],
        reynolds=numbers["Re"],
        orbit=numbers["w_u"],
        depth=setup.depth,
        trough=run.window.each.trough.mean(),
    )
    if regime is None:
        return classes
    if fit.vertical and "near_surface" in fit.vertical.terms:
        formula = near_surface_coefficient(regime.cover, numbers["h_gT2"])
        classes = classes._replace(near_surface_formula=formula)
    speeds = np.abs(cycle.u * np.hypot(cycle.u, cycle.w)).max()
    peak = fit.statistics.get("force_x", LoadStatistics()).peak
    return classes._replace(
        regime=regime,
        morison_holds_vertically=regime.pattern != "oscillating"
        and classes.vertical_waveform in (None, "single"),
        peak_over_full_speed=peak / (setup.water.rho * setup.body.diameter**2 * speeds),
    )


def _smoothed(cycle: MeanCycle, period: float) -> Array:
    frequency = np.fft.rfftfreq(cycle.values.size, period / cycle.values.size)
    return np.fft.irfft(np.fft.rfft(cycle.values) * lowpass_gain(frequency, _CUTOFF))


def _diffraction_theory(run: RunAnalysis) -> TheoryComparison:
    setup, body, medium = run.setup, run.setup.body, run.setup.medium
    if body is None or not setup.kind.has_waves:
        return TheoryComparison()
    k, potential, notes = medium.still_wave_number(run.window.main_period), None, []
    try:
        if not medium.current:
            potential = body.potential(
                k, medium.depth, density=setup.water.rho, gravity=medium.gravity
            )
    except AnalysisError as problem:
        notes.append(f"No diffraction theory: {problem}")
    forces = {load: abs(force) for load, force in potential.forces.items()} if potential else {}
    coefficients, amplitudes = {}, {}
    if scale := body.force_scale(k, medium.depth, setup.water.rho * medium.gravity):
        for load, column in (("force_x", "Cx"), ("force_y", "Cy")):
            theory = forces.get(load, nan) / 2 / scale.force
            coefficients[load] = ForceCoefficient(run.fit.coefficients.get(column), theory)
    elif setup.kind.is_periodic:
        amplitudes = {load: force * run.window.height / 2 for load, force in forces.items()}
    spacing, angle = body.row or (nan, nan)
    return TheoryComparison(
        k * body.diameter / 2,
        spacing / body.diameter,
        angle,
        potential,
        coefficients,
        amplitudes,
        tuple(notes),
    )
