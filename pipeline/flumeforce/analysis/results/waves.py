"""The window that is analysed, and the waves in it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import nan
from typing import NamedTuple

import numpy as np

from flumeforce.analysis.flags import Flag
from flumeforce.arrays import Array, ComplexArray, IndexArray
from flumeforce.signals.crossings import Waves
from flumeforce.signals.harmonics import Carrier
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
    """Incident and reflected waves. A regular wave's phases (rad) are at x = 0, on the carrier."""

    incident_height: float  # m; H_m0 for irregular waves
    reflection: float  # reflected over incident amplitude
    sensors: tuple[str, ...] = ()  # gauges, or a gauge and a velocimeter
    incident_amplitude: float = nan  # m; the first harmonic
    incident_phase: float = nan
    reflected_phase: float = nan
    wave_number: float = nan  # rad/m, as used for the incident wave
    misfit: float = 0.0  # r.m.s. of what the two waves leave of a gauge's reading; relative


class Celerity(NamedTuple):
    """As measured between two gauges."""

    speed: float  # m/s
    wavelength: float  # m


@dataclass(frozen=True)
class WaveResult:
    """Times are in s on the record's clock, and heights in m. Without waves, only the window."""

    start: float
    end: float
    gauge: str = ""  # the one whose waves are listed
    each: Waves = Waves(*np.empty((5, 0)))
    count: int = 0  # of whole waves
    height: float = nan  # the mean, or the incident one; H1/3 for irregular waves
    period: float = nan  # the mean
    main_period: float = nan  # that of most of the energy
    carrier: Carrier | None = None  # a regular wave's phase at the gauge
    harmonics: Mapping[str, ComplexArray] = field(default_factory=dict)  # by gauge, on the carrier
    velocity_harmonic: Mapping[str, complex] = field(default_factory=dict)  # a velocimeter's first
    sound_harmonics: int = 0  # how many the gauges' filters and rates leave as they were
    harmonic_noise: float = 0.0  # m; the r.m.s. error that noise gives one gauge's harmonics
    precedes_reflection: bool = False  # the window ends before the beach's reflection is back
    celerity: Celerity | None = None
    sea_state: SeaState | None = None
    spectrum: WaveSpectrum | None = None
    separation: Separation | None = None
    flags: tuple[Flag, ...] = ()
    notes: tuple[str, ...] = ()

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
        at_gauges = {name: complex(own[1]) for name, own in self.harmonics.items()}
        return {**at_gauges, **self.velocity_harmonic}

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
