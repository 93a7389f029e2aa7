"""Waveform classes, and the flow regime round a body that has known ones."""

from functools import partial

import numpy as np

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.results.fit import FitResult, LoadStatistics, MeanCycle
from flumeforce.analysis.results.summary import Classes, FlowNumbers
from flumeforce.arrays import Array
from flumeforce.loads.sphere_flow import near_surface_coefficient
from flumeforce.signals.filters import lowpass_gain
from flumeforce.signals.waveforms import transverse_class, vertical_class

_CUTOFF = 5.0  # Hz, as Nishihira filtered


def classify(experiment: Experiment, fit: FitResult, numbers: FlowNumbers) -> Classes:
    setup, cycle, classes = experiment.setup, experiment.flow.cycle, Classes()
    smoothed = partial(_smoothed, period=experiment.waves.period)
    if transverse := fit.cycles.get("force_y"):
        classes = classes._replace(transverse_waveform=transverse_class(smoothed(transverse)))
    if vertical := fit.cycles.get("force_z"):
        waveform = vertical_class(smoothed(vertical), fit.statistics["force_z"].repeating)
        classes = classes._replace(vertical_waveform=waveform)
    if not (cycle and setup.body and np.isfinite(numbers.orbit)):
        return classes
    regime = setup.body.flow_regime(
        kc=numbers.keulegan_carpenter,
        reynolds=numbers.reynolds,
        orbit=numbers.orbit,
        depth=setup.depth,
        trough=experiment.waves.each.trough.mean(),
    )
    if regime is None:
        return classes
    if fit.vertical and "near_surface" in fit.vertical.coefficients:
        formula = near_surface_coefficient(regime.cover, numbers.relative_depth)
        classes = classes._replace(near_surface_formula=formula)
    speeds = np.abs(cycle.u * np.hypot(cycle.u, cycle.w)).max()
    peak = fit.statistics.get("force_x", LoadStatistics()).peak
    return classes._replace(
        regime=regime,
        morison_holds_vertically=regime.pattern != "oscillating"
        and classes.vertical_waveform in (None, "single"),
        peak_over_full_speed=peak / (setup.density * setup.body.diameter**2 * speeds),
    )


def _smoothed(cycle: MeanCycle, period: float) -> Array:
    frequency = np.fft.rfftfreq(cycle.values.size, period / cycle.values.size)
    return np.fft.irfft(np.fft.rfft(cycle.values) * lowpass_gain(frequency, _CUTOFF))
