"""One regular wave that stands for a run, and the flows that might have been there instead."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.flow.regular import flow_of
from flumeforce.analysis.flow.wave_field import field_afresh, field_of
from flumeforce.analysis.results.flow import WaveField
from flumeforce.analysis.results.waves import WaveResult
from flumeforce.analysis.setup import FitSetup
from flumeforce.errors import WaveError
from flumeforce.kinematics.flow import RegularFlow, cycle_phases
from flumeforce.kinematics.theories import solve_wave
from flumeforce.kinematics.trains import Train
from flumeforce.kinematics.validity import breaking_height
from flumeforce.kinematics.wave import RegularWave

STEP = 1e-3  # relative, for sensitivities
_PHASES = cycle_phases(64)
_STEEPEST = (0.85, 0.6)  # of the breaking height; the second is tried if the first has no solution


@dataclass(frozen=True)
class MeanWave:
    """Every flow is at the same instants of one period, so that they can be compared."""

    setup: FitSetup
    waves: WaveResult
    field: WaveField

    def flow(self, field: WaveField) -> RegularFlow:
        return flow_of(self.setup, field, _PHASES + field.lead - self.field.lead)

    @cached_property
    def assumed(self) -> RegularFlow:
        return self.flow(self.field)

    def under(self, setup: FitSetup) -> RegularFlow:
        """If the same readings had come from another flume."""
        return self.flow(field_afresh(setup, self.waves, self.field.wave))

    @cached_property
    def lower(self) -> WaveField:
        """If every sensor read too high by `STEP`."""
        return field_afresh(self.setup, self.waves, self.field.wave, 1 - STEP)

    def with_reflection(self, reflection: complex) -> RegularFlow:
        """With that reflected wave at the body, over the incident, and all else as it is."""
        wave, trains = self.field.wave, self.field.trains
        amplitude = reflection * wave.elevation_harmonics[0]
        back = self.setup.free_train(amplitude, 1, wave.period, direction=-1)
        free = [train for train in trains if train.wave_number > 0]
        return self.flow(self.field._replace(trains=(back, *free)))

    def with_free_waves(self, change: Callable[[Train], Train]) -> RegularFlow:
        trains = (change(own) if own.wave_number > 0 else own for own in self.field.trains)
        return self.flow(self.field._replace(trains=tuple(trains)))

    def hiding_reflection(self, reflection: complex) -> RegularFlow:
        """If what the one gauge read had held that reflection."""
        setup, wave, x = self.setup, self.field.wave, self.setup.x[self.waves.gauge]
        back = setup.free_train(1.0, 1, wave.period, direction=-1).wave_number
        incident = 1 / (1 + reflection * np.exp(1j * (wave.wave_number - back) * x))
        other = self._scaled(abs(incident))
        lead = self.field.lead + np.angle(incident) + (other.wave_number - wave.wave_number) * x
        return self.flow(field_of(setup, self.waves, other, lead, reflection))

    def _scaled(self, gain: float) -> RegularWave:
        """Along the tangent, which unlike the solver cannot fail near breaking."""
        wave, lower, steps = self.field.wave, self.lower.wave, (1 - gain) / STEP
        if lower.velocity_harmonics.size != wave.velocity_harmonics.size:
            lower = replace(
                wave,
                elevation_harmonics=(1 - STEP) * wave.elevation_harmonics,
                velocity_harmonics=(1 - STEP) * wave.velocity_harmonics,
            )
        names = ("height", "wave_number", "elevation_harmonics", "velocity_harmonics", "current")
        own = {name: getattr(wave, name) for name in names}
        return replace(wave, **{k: v + steps * (getattr(lower, k) - v) for k, v in own.items()})


def mean_wave(experiment: Experiment) -> MeanWave:
    """A regular run's own wave. For an irregular sea, the steady wave of H1/3 and the peak period."""
    setup, waves = experiment.setup, experiment.waves
    if experiment.flow.field:
        return MeanWave(setup, waves, experiment.flow.field)
    setup = replace(setup, theory="auto", width=None, stretching=None)
    wave = _steady_wave(setup, waves.height, waves.main_period)
    waves = replace(
        waves,
        height=wave.height,
        period=wave.period,
        harmonics={waves.gauge: np.r_[0j, wave.elevation_harmonics]},
        separation=None,
    )
    return MeanWave(setup, waves, WaveField(wave, wave.wave_number * setup.x[waves.gauge]))


def _steady_wave(setup: FitSetup, height: float, period: float) -> RegularWave:
    highest = breaking_height(setup.linear_wave(period).wavelength, setup.depth)
    for share in _STEEPEST:
        with suppress(WaveError):
            return solve_wave(setup.wave_problem(min(height, share * highest), period)).wave
    return solve_wave(setup.wave_problem(1e-3 * highest, period)).wave
