"""A body in a steady current: mean drag, lift and vortex shedding."""

from dataclasses import replace
from math import hypot

import numpy as np

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.fit.checks import is_resolved, wide_interval
from flumeforce.analysis.fit.companions import mismatch
from flumeforce.analysis.fit.declared import area_sd, gain_sd
from flumeforce.analysis.fit.declared_parts import SUPPORT
from flumeforce.analysis.flags import Flag, flag_below
from flumeforce.analysis.results.coefficient import Coefficient
from flumeforce.analysis.results.fit import FitResult, LoadStatistics, Spectrum
from flumeforce.errors import AnalysisError
from flumeforce.fitting.uncertainty import Uncertainty, error_of_mean
from flumeforce.kinematics.uniform import steady_current
from flumeforce.loads.bodies.body import Body
from flumeforce.signals.spectra import density_spectrum, peak_frequency

_BLOCKS, _FEWEST_BLOCKS = 20, 8
_HIGHEST_STROUHAL = 0.6  # a peak above this is the rig's
_CYCLES_PER_SEGMENT = 40  # of shedding at St = 0.2
_FAINTEST_SHEDDING = 5  # over the median of the spectrum


def fit_in_current(experiment: Experiment) -> FitResult:
    setup, body = experiment.setup, experiment.body
    unit = 0.5 * setup.density * body.frontal_area(setup.depth) * experiment.flow.current**2
    across = {load: name for load in ("force_y", "force_z") if (name := setup.first(load))}
    statistics = {
        load: LoadStatistics(rms=experiment.windowed(name).values.std())
        for load, name in across.items()
    }
    result = FitResult(statistics=statistics)
    if setup.inline_load:
        result = _with_drag(result, experiment, setup.inline_load)
    if lift := across.get(body.lift_load) or next(iter(across.values()), None):
        result = _with_lift(result, experiment, lift, unit)
    return result


def _with_drag(result: FitResult, experiment: Experiment, name: str) -> FitResult:
    statistics, unit = dict(result.statistics), _unit_drag(experiment, experiment.body, name)
    if experiment.setup.pivots[name] is None:
        statistics["force_x"] = LoadStatistics(mean=experiment.windowed(name).values.mean())
    elif abs(unit) < 1e-9 * abs(_unit_drag(experiment, experiment.body, None)):
        raise AnalysisError(f"a uniform current has no moment about channels.{name}.pivot.")
    drag, others = _without_support(experiment, name, unit)
    doubts = wide_interval("drag", drag)
    flags = (
        *flag_below("reversed_sign", "The drag coefficient", drag.value, 0.0),
        *doubts,
        *others,
    )
    return replace(
        result, mean_drag=drag.trusted_if(not doubts), statistics=statistics, flags=flags
    )


def _unit_drag(experiment: Experiment, body: Body, name: str | None) -> float:
    """What the channel `name`, or else the force, would be at a C_D of 1."""
    setup = experiment.setup
    flow = steady_current(experiment.flow.current, setup.depth)
    load, pivot = (setup.measures[name], setup.pivots[name]) if name else ("force_x", None)
    return float(body.terms(flow, load, density=setup.density, pivot=pivot or 0.0)["drag"][0])


def _without_support(
    experiment: Experiment, name: str, unit: float
) -> tuple[Coefficient, list[Flag]]:
    if bare := experiment.bare:
        support = _mean_coefficient(bare, name, _unit_drag(bare, bare.body, name))
        share, flags = mismatch(experiment, bare)
        whole, scatter = _mean_coefficient(experiment, name, unit), support.budget["scatter"]
        kept = 1 - support.value / whole.value  # the errors that the two runs share scale with it
        budget = {
            source: part if source == "scatter" else part._replace(sd=abs(kept) * part.sd)
            for source, part in whole.budget.items()
        }
        budget[SUPPORT] = scatter._replace(sd=hypot(scatter.sd, share * support.value))
        return Coefficient(kept * whole.value, budget), flags
    whole = _mean_coefficient(experiment, name, unit)
    if not (rod := experiment.setup.rod):
        return whole, []
    ratio = _unit_drag(experiment, rod.shape, name) / unit
    budget = {**whole.budget, SUPPORT: Uncertainty(abs(ratio) * rod.sds["drag"])}
    return Coefficient(whole.value - ratio * rod.coefficients["drag"], budget), []


def _with_lift(result: FitResult, experiment: Experiment, name: str, unit: float) -> FitResult:
    lift = experiment.windowed(name)
    transit_rate = experiment.flow.u_max / experiment.body.diameter  # U/D, Hz
    frequency, density = density_spectrum(lift, _CYCLES_PER_SEGMENT / (0.2 * transit_rate))
    band = (frequency > 0.04 * transit_rate) & (frequency < _HIGHEST_STROUHAL * transit_rate)
    sheds = band.sum() > 4 and density[band].max() > _FAINTEST_SHEDDING * np.median(density[band])
    mean = _mean_coefficient(experiment, name, unit)
    return replace(
        result,
        lift=mean.trusted_if(is_resolved(mean)),
        lift_rms=lift.values.std() / unit,
        lift_spectrum=Spectrum(frequency, density, "N²/Hz"),
        shedding_frequency=peak_frequency(frequency[band], density[band]) if sheds else np.nan,
    )


def _mean_coefficient(experiment: Experiment, name: str, scale: float) -> Coefficient:
    """The mean of the load `name` over `scale`."""
    setup, flow, load = experiment.setup, experiment.flow, experiment.windowed(name).values
    value, count = load.mean() / scale, _BLOCKS if load.size > 10 * _BLOCKS else _FEWEST_BLOCKS
    blocks = _block_means(load, count) / scale
    speed_sd = setup.current_sd / flow.u_max
    if flow.current != setup.current:
        velocimeter = setup.measuring("velocity_x")[0]
        speed_sd = np.hypot(speed_sd, gain_sd(experiment, velocimeter))
        # Its own scatter counts, but not the gusts that it shares with the load.
        speeds = experiment.windowed(velocimeter).values
        blocks -= 2 * value * _block_means(speeds, count) / flow.current
    relative = {
        "load gain": gain_sd(experiment, name),
        "current": 2 * speed_sd,
        "depth": 2 * setup.depth_sd / setup.depth if setup.current_is_discharge else 0.0,
        "diameter": area_sd(experiment),
    }
    budget = {"scatter": error_of_mean(blocks)}
    return Coefficient(
        value, budget | {source: Uncertainty(abs(value) * sd) for source, sd in relative.items()}
    )


def _block_means(values: np.ndarray, count: int) -> np.ndarray:
    return np.array([block.mean() for block in np.array_split(values, count)])
