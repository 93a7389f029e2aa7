"""What a real flume hides from the gauges: a reflection, a return current and more."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from math import hypot

import numpy as np

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.fit.flow_errors import Coefficients
from flumeforce.analysis.fit.line_errors import line_errors
from flumeforce.analysis.fit.mean_wave import STEP, MeanWave, mean_wave
from flumeforce.analysis.fit.model_error import bound_wave_share, by_linear_theory
from flumeforce.analysis.results.coefficient import FREE_WAVES, MODEL, REFLECTION, RETURN_CURRENT
from flumeforce.arrays import Array
from flumeforce.errors import AnalysisError, WaveError
from flumeforce.fitting.uncertainty import Uncertainty, around_circle, one_sided, student_95
from flumeforce.kinematics.flow import Flow
from flumeforce.kinematics.trains import Train

# The size of a reflection that was not measured is known to a quarter at best: ν = 1 / (2 × 0.25²).
REFLECTION_DEGREES = 8
_DIRECTIONS = np.exp(2j * np.pi * np.arange(5) / 5)
_MODEL_MARGIN = 1.25  # one steady wave only stands for the run
_PULL_MARGIN = 2.0  # the drag term holds the velocity twice
_LARGEST_TRIED = 0.2  # reflection; the effect of a larger one is scaled from it
_BEACH_DISTANCES = np.linspace(1.5, 4, 11)  # in peak wavelengths, where it is not declared


class WaveErrors:
    """The `FlowErrors` of a test in waves."""

    def __init__(self, experiment: Experiment) -> None:
        self._experiment = experiment

    def sources(
        self, values: Array, under: Coefficients, unexplained: float = 0.0
    ) -> Iterator[tuple[str, list[Uncertainty]]]:
        experiment, setup = self._experiment, self._experiment.setup
        if experiment.waves.separation and not setup.measured_kinematics:
            yield from line_errors(experiment, self._model, values, under)
        if trials := self._reflections:
            yield (
                REFLECTION,
                self._reflection(values, np.array([under(*own) for own in trials]), under),
            )
        if closed := self._closed_flume:
            change = (under(self._model.assumed, closed) - values) * self._drift_share
            yield RETURN_CURRENT, list(map(one_sided, change))
        if experiment.history.is_one_cycle and any(self._model.field.free_harmonics.values()):
            yield FREE_WAVES, self._free_waves(values, under)
        if share := self._model_share:
            change = (under(self._linear, self._model.assumed) - values) * share * _MODEL_MARGIN
            # Error in the terms pulls a fit towards zero, by about the share that it leaves.
            pull = values * unexplained * share * _PULL_MARGIN * self._is_carried
            yield MODEL, [_together(*map(one_sided, own)) for own in zip(change, pull, strict=True)]

    def depth(self, values: Array, under: Coefficients) -> list[Uncertainty]:
        setup = self._experiment.setup
        if not setup.depth_sd:
            return [Uncertainty(0.0)] * values.size
        model = self._model
        change = under(model.assumed, model.under(model.setup.deepened(1 + STEP))) - values
        return [Uncertainty(sd) for sd in np.abs(change) / STEP * setup.depth_sd / setup.depth]

    @cached_property
    def _model(self) -> MeanWave:
        return mean_wave(self._experiment)

    @cached_property
    def _linear(self) -> Flow:
        return by_linear_theory(self._experiment, self._model, self._model.assumed)

    @cached_property
    def _model_share(self) -> float:
        if self._experiment.history.is_one_cycle:
            return 0.0
        if self._experiment.setup.measured_kinematics:
            return 1.0
        return bound_wave_share(self._experiment, self._model.field.wave)

    @property
    def _is_carried(self) -> bool:
        """Whether bound waves were carried from a gauge to the body at the speed of free ones."""
        setup, waves = self._experiment.setup, self._experiment.waves
        return not setup.measured_kinematics and any(setup.x[name] for name in waves.sensors)

    @cached_property
    def _radius(self) -> float:
        """The 95 % point of the reflection along any one phase."""
        return (
            student_95(REFLECTION_DEGREES)
            / np.sqrt(2)
            * hidden_reflection(self._experiment)
            * _coherence(self._experiment)
        )

    @cached_property
    def _reflections(self) -> list[tuple[Flow, Flow]]:
        """The flow that would be assumed and the true one, for a reflection at each phase."""
        experiment = self._experiment
        with suppress(WaveError):  # no wave travels back against the current
            if self._radius:
                model, sizes = self._model, min(self._radius, _LARGEST_TRIED) * _DIRECTIONS
                if not experiment.setup.measured_kinematics:
                    return [(model.assumed, model.hiding_reflection(size)) for size in sizes]
                flows = [model.with_reflection(model.field.reflection + size) for size in sizes]
                return [(by_linear_theory(experiment, model, flow), flow) for flow in flows]
        return []

    def _reflection(self, values: Array, tried: Array, under: Coefficients) -> list[Uncertainty]:
        experiment = self._experiment
        measured = experiment.setup.measured_kinematics
        centre = under(self._linear, self._model.assumed) if measured else values
        changes = (tried - centre) * max(self._radius / _LARGEST_TRIED, 1.0)
        parts = [around_circle(own, REFLECTION_DEGREES) for own in changes.T]
        if measured or experiment.setup.kind.is_periodic:
            return parts
        # Where its phase averages out, a reflection still adds to the gauge what the body misses.
        biases = map(one_sided, 2 * hidden_reflection(experiment) ** 2 * values)
        return list(map(_together, parts, biases))

    def _free_waves(self, values: Array, under: Coefficients) -> list[Uncertainty]:
        """From the noise in them, and from adding them as if the main wave did not carry them."""
        model, error = self._model, self._experiment.waves.free_wave_error / np.sqrt(2)

        def change(altered: Callable[[Train], Train]) -> Array:
            return under(model.assumed, model.with_free_waves(altered)) - values

        def nudged(step: complex) -> Callable[[Train], Train]:
            return lambda own: own._replace(amplitude=own.amplitude + step * bool(own.amplitude))

        riding = map(one_sided, change(lambda own: own._replace(rides=True)) / 2)
        noise = np.hypot(change(nudged(error)), change(nudged(1j * error)))
        return [
            part._replace(sd=hypot(part.sd, sd)) for part, sd in zip(riding, noise, strict=True)
        ]

    @cached_property
    def _closed_flume(self) -> Flow | None:
        setup = self._experiment.setup
        with suppress(AnalysisError):
            if setup.return_current is None and not setup.measured_kinematics:
                return self._model.under(replace(self._model.setup, return_current=True))
        return None

    @property
    def _drift_share(self) -> float:
        """An irregular sea carries less water than the steady wave that stands for it."""
        state = self._experiment.waves.sea_state
        return (state.spectral_height / self._model.field.wave.height) ** 2 / 2 if state else 1.0


def hidden_reflection(experiment: Experiment) -> float:
    """The r.m.s. size of a reflection that may be in the window, and is not measured."""
    waves = experiment.waves
    is_known = waves.precedes_reflection or waves.separation
    return 0.0 if is_known else experiment.setup.unmeasured_reflection


def _together(part: Uncertainty, bias: Uncertainty) -> Uncertainty:
    return part._replace(sd=hypot(part.sd, bias.sd), offset=part.offset + bias.offset)


def _coherence(experiment: Experiment) -> float:
    """How much of a reflection survives the change of its phase from frequency to frequency."""
    setup, spectrum, period = (
        experiment.setup,
        experiment.waves.spectrum,
        experiment.waves.main_period,
    )
    if spectrum is None:
        return 1.0
    frequency = np.linspace(0.6, 1.8, 200) / period
    density = np.interp(frequency, spectrum.frequency, spectrum.density)
    k = replace(setup, current=0.0).linear_wave_number(1 / frequency)
    distances = setup.beach or _BEACH_DISTANCES * experiment.flow.wavelength
    means = np.exp(2j * np.outer(distances, k)) @ density / density.sum()
    return float(np.sqrt(np.mean(np.abs(means) ** 2)))
