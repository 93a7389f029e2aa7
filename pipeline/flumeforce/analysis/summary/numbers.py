"""The dimensionless numbers of a run. One that lacks an ingredient comes out as NaN."""

from math import nan, sqrt

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.results.fit import FitResult, LoadStatistics
from flumeforce.analysis.results.summary import FlowNumbers, PeakRatios


def flow_numbers(experiment: Experiment, fit: FitResult) -> FlowNumbers:
    setup, flow, waves = experiment.setup, experiment.flow, experiment.waves
    h, g, period, length = setup.depth, setup.gravity, waves.period, flow.wavelength
    d, u = _diameter_and_speed(experiment)
    radius = h if setup.width is None else setup.width * h / (setup.width + 2 * h)
    normal = (
        setup.body.normal_speed(flow.cycle.u, flow.cycle.w) if setup.body and flow.cycle else None
    )
    return FlowNumbers(
        keulegan_carpenter=u * period / d,
        vertical_keulegan_carpenter=flow.w_max * period / d,
        normal_keulegan_carpenter=nan if normal is None else normal.max() * period / d,
        reynolds=u * d / setup.viscosity,
        frequency_parameter=d**2 / (setup.viscosity * period),
        relative_depth=h / (g * period**2) if setup.kind.has_waves else nan,
        depth_in_diameters=h / d,
        diameter_in_wavelengths=d / length,
        steepness=waves.height / length,
        ursell=waves.height * length**2 / h**3,
        orbit=flow.w_max / u,
        body_froude=u / sqrt(g * d),
        channel_froude=nan if setup.kind.has_cycles else u / sqrt(g * radius),
        strouhal=fit.shedding_frequency * d / u,
    )


def peak_ratios(experiment: Experiment, fit: FitResult) -> PeakRatios:
    setup, (d, u) = experiment.setup, _diameter_and_speed(experiment)
    fx, fy, fz, moment = (
        fit.statistics.get(load, LoadStatistics()).peak
        for load in ("force_x", "force_y", "force_z", "moment_y")
    )
    scale = setup.density * u**2 * d**2
    volume = setup.body.displaced_volume(setup.depth) if setup.body else nan
    buoyancy = setup.density * setup.gravity * volume
    return PeakRatios(
        fx / scale, fy / scale, fz / scale, moment / (scale * d), fy / fx, fz / fx, fz / buoyancy
    )


def _diameter_and_speed(experiment: Experiment) -> tuple[float, float]:
    body = experiment.setup.body
    # No motion reaches a body far below short waves.
    return body.diameter if body else nan, experiment.flow.u_max or nan
