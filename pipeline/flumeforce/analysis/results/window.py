"""The window that is analysed, and the waves in it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import nan
from typing import NamedTuple

import numpy as np

from flumeforce.arrays import Array, ComplexArray, IndexArray
from flumeforce.kinematics.trains import WaveField
from flumeforce.signals.crossings import Waves
from flumeforce.signals.harmonics import InstantaneousPhase
from flumeforce.signals.series import Signal


class SeaState(NamedTuple):
    """Of irregular waves. Heights are in m, and periods in s."""

    spectral_height: float  # H_m0
    peak_period: float
    significant_height: float  # the mean of the highest third
    significant_period: float
    largest_height: float
    long_wave_height: float = nan  # H_m0 of seiche and drift
    long_wave_cutoff: float = nan  # Hz, below which they lie


class WaveSpectrum(NamedTuple):
    """Densities in m²/Hz. The two parts are NaN where the gauges cannot separate them."""

    frequency: Array
    density: Array
    incident: Array | None = None
    reflected: Array | None = None


class Separation(NamedTuple):
    """Incident and reflected waves. A regular wave's phases (rad) are at x = 0, against the gauge's."""

    incident_height: float  # m; H_m0 for irregular waves
    reflection: float  # reflected over incident amplitude
    sensors: tuple[str, ...] = ()  # gauges, or a gauge and a velocimeter
    incident_amplitude: float = nan  # m; the first harmonic
    incident_phase: float = nan
    reflected_phase: float = nan
    wave_number: float = nan  # rad/m, as used for the incident wave
    residual: float = 0.0  # r.m.s. of what the two waves leave of a gauge's reading; relative
    field: WaveField | None = None  # where the waves interact: all that was fitted


class Interaction(NamedTuple):
    """Among irregular waves."""

    share: float  # from 0 to 1; it is faded out where it is negligible
    frequency: Array  # Hz
    dispersion: Array  # the relative change of k at each: onwards, then backwards
    bound_over_free: float  # the r.m.s. height of the sum waves under the high waves, relative


class Celerity(NamedTuple):
    """As measured between two gauges."""

    speed: float  # m/s
    wavelength: float  # m


class Envelope(NamedTuple):
    """Complex first harmonics every half period, at the `times` (s) when they are at the body."""

    period: float
    times: Array
    incident: ComplexArray  # of the one gauge or of the motion, if there is no line
    reflected: ComplexArray | None = None
    load: ComplexArray | None = None

    def select(self, kept: np.ndarray) -> "Envelope":
        series: list = [None if values is None else values[kept] for values in self[1:]]
        return Envelope(self.period, *series)


class Steadiness(NamedTuple):
    """How far a periodic record is from steady. All but the times (s) are relative, or in rad."""

    height_scatter: float = 0.0
    period_scatter: float = 0.0
    drift: float = 0.0  # the range of the amplitude, where there is hardly a plateau
    later_change: float = 0.0
    change_time: float = nan
    load_change: float = 0.0
    load_change_time: float = nan


@dataclass(frozen=True)
class Window:
    """Times are in s on the record's clock, as the waves pass the body. Heights are in m."""

    start: float
    end: float
    gauge: str = ""  # the one whose waves are listed
    each: Waves = Waves(*np.empty((5, 0)))
    count: int = 0  # of whole waves
    height: float = nan  # the mean, or the incident one; H1/3 for irregular waves
    period: float = nan  # the mean
    main_period: float = nan  # that of most of the energy
    phase: InstantaneousPhase | None = None  # of a regular wave, at the gauge
    harmonics: Mapping[str, ComplexArray] = field(default_factory=dict)  # by gauge, against `phase`
    velocity_harmonic: Mapping[str, complex] = field(default_factory=dict)  # a velocimeter's first
    valid_harmonics: int = 0  # how many the gauges' filters and rates leave as they were
    harmonic_noise: float = 0.0  # m; the r.m.s. error that noise gives one gauge's harmonics
    precedes_reflection: bool = False  # the window ends before the beach's reflection is back
    celerity: Celerity | None = None
    sea_state: SeaState | None = None
    spectrum: WaveSpectrum | None = None
    separation: Separation | None = None
    interaction: Interaction | None = None
    envelope: Envelope | None = None
    steadiness: Steadiness | None = None
    line: tuple[str, ...] = ()  # the gauges that were compared, whether or not they served
    reasons: tuple[str, ...] = ()  # why it ends where it does, and why a gauge was not used
    notes: tuple[str, ...] = ()

    @property
    def reason(self) -> str:
        return " ".join(self.reasons)

    @property
    def n_waves(self) -> int | None:
        return self.count if self.gauge else None

    @property
    def height_sd(self) -> float:
        return float(self.each.height.std()) if np.isfinite(self.height) else nan

    @property
    def period_sd(self) -> float:
        return float(self.each.period.std()) if self.gauge else nan

    @property
    def amplitudes(self) -> Array | None:
        """Of a regular wave's mean and harmonics at the gauge."""
        return np.abs(self.harmonics[self.gauge]) if self.harmonics else None

    @property
    def sensors(self) -> tuple[str, ...]:
        """The channels that give the incident wave."""
        return self.separation.sensors if self.separation else (self.gauge,)

    @property
    def free_wave_error(self) -> float:
        """The r.m.s. error (m) of a free harmonic, from all the gauges that show it."""
        return self.harmonic_noise / sum(name in self.harmonics for name in self.sensors) ** 0.5

    @property
    def first_harmonics(self) -> dict[str, complex]:
        at_gauges = {name: complex(series[1]) for name, series in self.harmonics.items()}
        return {**at_gauges, **self.velocity_harmonic}

    def relative_amplitudes(self) -> dict[str, Signal]:
        """Against time, over the incident wave's in the window, or for the load over its own."""
        if not (waves := self.envelope) or waves.times.size < 2:
            return {}
        step = np.diff(waves.times).min()
        times = np.arange(waves.times[0], waves.times[-1] + step / 2, step)
        middle = np.linspace(self.start, self.end, 9)[2:-2]

        def relative(series: ComplexArray, scale: ComplexArray) -> Signal:
            level = np.interp(middle, waves.times, np.abs(scale)).mean()
            return Signal(np.interp(times, waves.times, np.abs(series)) / level, 1 / step, times[0])

        amplitudes = {
            self.gauge if waves.reflected is None else "incident": relative(
                waves.incident, waves.incident
            )
        }
        if waves.reflected is not None:
            amplitudes["reflected"] = relative(waves.reflected, waves.incident)
        if waves.load is not None:
            amplitudes["load"] = relative(waves.load, waves.load)
        return amplitudes

    def cut(self, signal: Signal) -> Signal:
        """The part of `signal` in the window."""
        return signal.between(self.start, self.end)

    def kept(self, signal: Signal) -> slice | np.ndarray:
        """Selects the samples of `signal` that are not in a wave that a gap has cost."""
        ends = (self.each.start + self.each.period)[:-1]
        holes = np.flatnonzero(self.each.start[1:] - ends > 1e-3 * self.each.period[:-1])
        if not holes.size:
            return slice(None)
        bounds = np.column_stack([ends[holes], self.each.start[holes + 1]]).ravel()
        return np.searchsorted(bounds, signal.times) % 2 == 0

    def peaks(self, signal: Signal) -> Array:
        """The largest size of `signal` in each wave."""
        edges, kept, size = self.edges(signal), self.kept(signal), np.abs(signal.values)
        if not isinstance(kept, slice):
            size *= kept
        return np.maximum.reduceat(size[: edges[-1]], edges[:-1])

    def edges(self, signal: Signal) -> IndexArray:
        """The samples of `signal` at which the waves begin, and the last one ends."""
        times = np.r_[self.each.start, self.each.start[-1] + self.each.period[-1]]
        edges = np.round((times - signal.start) * signal.sample_rate).astype(np.intp)
        return np.minimum(np.maximum(edges, 0), signal.values.size - np.arange(edges.size)[::-1])
