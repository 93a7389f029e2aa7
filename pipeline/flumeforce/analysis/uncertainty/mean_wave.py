"""One regular wave that stands for a run, and the flows that might have been there instead."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from flumeforce.analysis.flow.regular import field_afresh, field_of, flow_of
from flumeforce.analysis.flow.spectral import Spectra, reaching_body, spectral_flow
from flumeforce.analysis.results.flow import FlowResult
from flumeforce.analysis.results.window import Window
from flumeforce.analysis.run import RunAnalysis
from flumeforce.analysis.setup import Setup
from flumeforce.analysis.waves.interaction import (
    SensorHarmonics,
    as_mode,
    interaction_share,
    sensors_of,
)
from flumeforce.arrays import Array, ComplexArray
from flumeforce.errors import WaveError
from flumeforce.kinematics.flow import Flow, RegularFlow, cycle_phases, motion_at
from flumeforce.kinematics.medium import Medium
from flumeforce.kinematics.theories import solve_wave
from flumeforce.kinematics.trains import Train, WaveField
from flumeforce.kinematics.validity import breaking_height
from flumeforce.kinematics.wave import RegularWave

STEP = 1e-3  # relative, for sensitivities
_PHASES = cycle_phases(64)
_STEEPEST = (0.85, 0.6)  # of the breaking height; the second is tried if the first has no solution


@dataclass(frozen=True)
class MeanWave:
    """Every flow is at the same instants of one period, so that they can be compared."""

    setup: Setup
    window: Window
    field: WaveField

    def flow(self, field: WaveField) -> RegularFlow:
        return flow_of(self.setup, field, _PHASES + field.lead - self.field.lead)

    @cached_property
    def assumed(self) -> RegularFlow:
        return self.flow(self.field)

    def under(self, setup: Setup) -> RegularFlow:
        """If the same readings had come from another flume."""
        return self.flow(field_afresh(setup, self.window, self.field))

    @cached_property
    def lower(self) -> WaveField:
        """If every sensor read too high by `STEP`."""
        return field_afresh(self.setup, self.window, self.field, 1 - STEP)

    def with_reflection(self, reflection: complex) -> RegularFlow:
        """With that reflected wave at the body, over the incident, and all else as it is."""
        return self.flow(self._reflecting(reflection))

    def _reflecting(self, reflection: complex) -> WaveField:
        field = self.field
        back = self._back._replace(amplitude=reflection * field.wave.elevation_harmonics[0])
        return field._replace(trains=(back, *field.free_trains))

    @cached_property
    def _back(self) -> Train:
        medium, wave = self.setup.medium, self.field.wave
        back = medium.free_train(1.0, 1, wave.period, direction=-1)
        return as_mode(medium, wave, back) if interaction_share(self.setup, wave) else back

    def with_free_waves(self, change: Callable[[Train], Train]) -> RegularFlow:
        trains = (change(t) if t.wave_number > 0 else t for t in self.field.trains)
        return self.flow(self.field._replace(trains=tuple(trains)))

    def hiding_reflection(self, reflection: complex) -> RegularFlow:
        """If what the one gauge read had held that reflection."""
        setup, wave, x = self.setup, self.field.wave, self.setup.channels[self.window.gauge].x
        back = self._back.wave_number
        incident = 1 / (1 + reflection * np.exp(1j * (wave.wave_number - back) * x))
        other = self._scaled(abs(incident))
        lead = self.field.lead + np.angle(incident) + (other.wave_number - wave.wave_number) * x
        if not interaction_share(setup, wave):
            return self.flow(field_of(setup, self.window, other, lead, reflection))
        field = self._reflecting(reflection * abs(incident))._replace(wave=other, lead=lead)
        if any(field.free_harmonics.values()):  # their side bands would have been others too
            field = self.readings.improved(field, self._free_shares, self._rescaled)
        return self.flow(field)

    def _rescaled(self, field: WaveField, factor: float) -> WaveField:
        first, own, lower = (f.wave.elevation_harmonics[0] for f in (field, self.field, self.lower))
        return field._replace(wave=self._scaled(1 - STEP * (own - factor * first) / (own - lower)))

    @cached_property
    def readings(self) -> SensorHarmonics:
        sensors = sensors_of(self.setup, self.window.sensors)
        return SensorHarmonics(self.setup.medium, sensors, self.window)

    @cached_property
    def _free_shares(self) -> dict[int, float]:
        return self.readings.free_shares(self.field)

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
        values = {name: getattr(wave, name) for name in names}
        return replace(wave, **{k: v + steps * (getattr(lower, k) - v) for k, v in values.items()})


def mean_wave(window: Window, flow: FlowResult, setup: Setup) -> MeanWave:
    """A regular run's own wave. For irregular waves, the steady wave of H1/3 and the peak period."""
    if flow.wave_field:
        return MeanWave(setup, window, flow.wave_field)
    analysis = setup.analysis.model_copy(
        update={"theory": "auto", "stretching": None, "interaction": setup.waves_interact}
    )
    setup = replace(setup, analysis=analysis, medium=replace(setup.medium, width=None))
    wave = _steady_wave(setup.medium, window.height, window.main_period)
    window = replace(
        window,
        height=wave.height,
        period=wave.period,
        harmonics={window.gauge: np.r_[0j, wave.elevation_harmonics]},
        separation=None,
    )
    return MeanWave(
        setup, window, WaveField(wave, wave.wave_number * setup.channels[window.gauge].x)
    )


def _steady_wave(medium: Medium, height: float, period: float) -> RegularWave:
    highest = breaking_height(medium.linear_wave(period).wavelength, medium.depth)
    for share in _STEEPEST:
        with suppress(WaveError):
            return solve_wave(medium.wave_problem(min(height, share * highest), period)).wave
    return solve_wave(medium.wave_problem(1e-3 * highest, period)).wave


def by_linear_theory(run: RunAnalysis, true: RegularFlow) -> Flow:
    """What the run's sensors and its linear kinematics would make of the `true` flow."""
    setup, sampled, size = run.setup, run.flow.sampled, true.phase.size
    assert sampled
    measured, count = (
        setup.measured_kinematics,
        int(np.clip(sampled.band[1] * true.wave.period, 1, size // 2 - 1)),
    )

    def reading(name: str) -> ComplexArray:
        channel = run.channels[name]
        there = true.moved(channel.x)
        series = there.elevation
        if channel.measures != "elevation":
            series = motion_at(there, setup.level_of(name))[channel.measures == "velocity_z"]
        return np.fft.rfft(series)[1 : count + 1]

    def synthesize(amplitudes: ComplexArray) -> Array:
        return np.fft.irfft(np.insert(amplitudes, 0, 0, axis=-1), size)

    current = setup.medium.current if measured else true.wave.current
    spectra = Spectra(true.wave.angular_frequency * np.arange(1, count + 1), reading, synthesize)
    window = replace(run.window, interaction=None)
    setup = replace(setup, medium=replace(setup.medium, width=None, current=current))
    return spectral_flow(
        spectra,
        reaching_body(spectra, window, setup),
        window,
        setup,
        measured=measured,
        current=true.wave.current,
        on_current=False,  # so that both flows have the same convective terms
    )


def bound_wave_share(surface: Array, wave: RegularWave) -> float:
    """From 0 to 1: how much of the skewness of a steady wave of its variance a `surface` shows."""
    if wave.elevation_harmonics.size < 2:
        return 0.0
    surface = surface - surface.mean()
    first, second = wave.elevation_harmonics[:2]
    expected = 3 * second / first**2 * surface.var() ** 2  # the third moment, to second order
    return float(np.clip(surface @ surface**2 / surface.size / expected, 0, 1))
