"""Diffraction theory beside the measurement, and whether the body scatters the wave."""

from math import hypot, nan

import numpy as np

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.fit.declared import area_sd, gain_sd
from flumeforce.analysis.fit.mean_wave import STEP
from flumeforce.analysis.fit.real_flume import REFLECTION_DEGREES, hidden_reflection
from flumeforce.analysis.flags import Flag, flag_above
from flumeforce.analysis.results.coefficient import REFLECTION, Coefficient
from flumeforce.analysis.results.fit import FitResult
from flumeforce.analysis.results.summary import FlowNumbers, ForceCoefficient, TheoryComparison
from flumeforce.errors import AnalysisError
from flumeforce.fitting.uncertainty import Uncertainty
from flumeforce.kinematics.dispersion import wave_number
from flumeforce.loads.bodies.body import ForceScale, Potential

_LARGEST_SLENDER_BODY = 0.2  # D/L


def compare_with_diffraction(
    experiment: Experiment, fit: FitResult, numbers: FlowNumbers
) -> TheoryComparison:
    setup, body, waves = experiment.setup, experiment.setup.body, experiment.waves
    if body is None or not setup.kind.has_waves:
        return TheoryComparison()
    k = float(wave_number(waves.main_period, setup.depth, gravity=setup.gravity))
    potential, notes = None, []
    try:
        if not setup.current:
            potential = body.potential(k, setup.depth, density=setup.density, gravity=setup.gravity)
    except AnalysisError as problem:
        notes.append(f"No diffraction theory: {problem}")
    forces = {load: abs(force) for load, force in potential.forces.items()} if potential else {}
    coefficients, amplitudes = {}, {}
    if scale := body.force_scale(k, setup.depth, setup.density * setup.gravity):
        for load, name in (("force_x", setup.inline_load), ("force_y", setup.first("force_y"))):
            measured = None
            if name and setup.kind.is_periodic and setup.measures[name] in fit.statistics:
                measured = _force_coefficient(experiment, fit, name, scale)
            coefficients[load] = ForceCoefficient(measured, forces.get(load, nan) / 2 / scale.force)
    elif setup.kind.is_periodic:
        amplitudes = {load: force * waves.height / 2 for load, force in forces.items()}
    spacing, angle = body.row or (nan, nan)
    return TheoryComparison(
        k * body.diameter / 2,
        spacing / body.diameter,
        angle,
        potential,
        coefficients,
        amplitudes,
        tuple(_scattering_flags(potential, numbers)),
        tuple(notes),
    )


def _scattering_flags(potential: Potential | None, numbers: FlowNumbers) -> list[Flag]:
    if potential and potential.scattering_limit:
        worst = max(potential.scattering_x or 0.0, potential.scattering_z or 0.0)
        measure = "The larger of Iwata's r_x and r_z"
        return flag_above("diffraction", measure, worst, potential.scattering_limit)
    return flag_above("diffraction", "D/L", numbers.diameter_in_wavelengths, _LARGEST_SLENDER_BODY)


def _force_coefficient(
    experiment: Experiment, fit: FitResult, name: str, scale: ForceScale
) -> Coefficient:
    """Oh's (5). A moment is turned into a force with the lever arm of linear theory."""
    setup, waves, pivot = experiment.setup, experiment.waves, experiment.setup.pivots[name]
    unit = waves.height * _unit_load(scale, pivot)
    load = fit.statistics[setup.measures[name]]
    value, degrees_of_freedom = load.peak / unit, waves.count - 1
    if degrees_of_freedom < 1:
        return Coefficient(value)
    heights = waves.each.height.std() / waves.height / np.sqrt(degrees_of_freedom)
    scatter = float(np.hypot(load.peak_sd / unit, value * heights))
    gains = [gain_sd(experiment, sensor) for sensor in waves.sensors]
    kx = experiment.flow.wave_number * setup.x[waves.gauge]
    budget = {
        "scatter": Uncertainty(scatter, degrees_of_freedom),
        "load gain": Uncertainty(value * gain_sd(experiment, name)),
        "gauge gain": Uncertainty(value * hypot(*gains) / len(gains)),
        "diameter": Uncertainty(2 * value * area_sd(experiment)),
        "depth": Uncertainty(value * _change_with_depth(experiment, pivot) * setup.depth_sd),
        # A reflection takes from the force what it adds to a gauge abreast of the body.
        REFLECTION: Uncertainty(
            value * np.sqrt(2) * hidden_reflection(experiment) * abs(np.cos(kx)), REFLECTION_DEGREES
        ),
    }
    return Coefficient(value, budget)


def _unit_load(scale: ForceScale, pivot: float | None) -> float:
    return scale.force * (1.0 if pivot is None else abs(scale.level - pivot))


def _change_with_depth(experiment: Experiment, pivot: float | None) -> float:
    """Of the unit load: relative, per metre."""
    setup, period, loads = experiment.setup, experiment.waves.main_period, []
    for depth in (setup.depth, setup.depth * (1 - STEP)) if setup.depth_sd else ():
        k = float(wave_number(period, depth, gravity=setup.gravity))
        if scale := experiment.body.force_scale(k, depth, 1.0):
            loads.append(_unit_load(scale, pivot))
    return abs(loads[-1] / loads[0] - 1) / (STEP * setup.depth) if loads else 0.0
