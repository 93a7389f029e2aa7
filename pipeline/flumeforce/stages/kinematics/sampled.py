"""Kinematics from the records themselves: from the surface, or from a velocimeter."""

from dataclasses import dataclass

import numpy as np

from flumeforce.arrays import Array, ComplexArray
from flumeforce.campaign.body import build_body
from flumeforce.campaign.settings import Settings
from flumeforce.errors import AnalysisError
from flumeforce.kinematics.dispersion import highest_frequency, wave_number
from flumeforce.kinematics.spectral import (
    Components,
    SpectralFlow,
    motion_series,
    surface_components,
)
from flumeforce.loads.bodies import Cylinder
from flumeforce.signals.filters import fast_length
from flumeforce.signals.harmonics import Carrier
from flumeforce.signals.series import Signal
from flumeforce.stages.kinematics.reflection_source import reflection_passes_body
from flumeforce.stages.kinematics.sea import SampledSea
from flumeforce.stages.product import Products
from flumeforce.stages.waves.irregular import separated
from flumeforce.stages.waves.window import main_period

_BAND = (0.15, 6.5)  # peak frequencies
_GRID = 80  # instants per peak period
_MARGIN = 12  # peak periods of record used on each side of the window


@dataclass(frozen=True)
class _Transform:
    """One set of frequencies for every channel, whatever its own rate and start."""

    start: float
    duration: float
    harmonics: np.ndarray  # of 1 / duration, within the band
    size: int  # of the grid
    kept: slice  # the instants of the grid that cover the window

    @property
    def omega(self) -> Array:
        return 2 * np.pi * self.harmonics / self.duration

    def analyse(self, signal: Signal, fade: float) -> ComplexArray:
        """Beyond its ends the record is mirrored and faded out over `fade` (s)."""
        signal = signal.between(self.start + fade, self.start + self.duration - fade)
        rate, pad = signal.sample_rate, int(fade * signal.sample_rate) - 1
        values = np.pad(signal.values - signal.values.mean(), pad, "reflect", reflect_type="odd")
        taper = np.sin(np.linspace(0, np.pi / 2, pad)) ** 2
        values[:pad] *= taper
        values[-pad:] *= taper[::-1]
        size = round(self.duration * rate)
        if abs(size - self.duration * rate) > 1e-3:
            from scipy.signal import czt  # for a channel on another clock

            spectrum = czt(
                values, self.harmonics[-1] + 1, np.exp(-2j * np.pi / self.duration / rate)
            )
        else:
            spectrum = np.fft.fft(values, size)
        late = signal.start - pad / rate - self.start
        return spectrum[self.harmonics] * np.exp(-1j * self.omega * late) / (self.duration * rate)

    def synthesize(self, amplitudes: ComplexArray) -> Array:
        spectrum = np.zeros((*amplitudes.shape[:-1], self.harmonics[-1] + 1), dtype=complex)
        spectrum[..., self.harmonics] = amplitudes * self.size
        return np.fft.irfft(spectrum, self.size)[..., self.kept]


def frequency_band(settings: Settings, products: Products) -> tuple[float, float]:
    """`analysis.band` or multiples of the peak frequency, as far as records and current allow."""
    water, period = settings.water, main_period(products["waves"].values)
    low, high = settings.analysis.band or (_BAND[0] / period, _BAND[1] / period)
    names = [
        *settings.wave_gauges,
        *filter(None, map(settings.first, ("velocity_x", "velocity_z"))),
    ]
    slowest = min(products["ingest"].signals[name].sample_rate for name in names)
    blocked = highest_frequency(water.depth, water.mean_current, gravity=water.gravity)
    high = min(high, 0.45 * slowest, blocked)
    if not low < 1 / period < high:
        raise AnalysisError(
            f"the band for the kinematics, {low:.3g} to {high:.3g} Hz, misses the waves at "
            f"{1 / period:.3g} Hz. Check analysis.band and the current."
        )
    return low, high


def sampled_sea(
    settings: Settings,
    products: Products,
    *,
    measured: bool,
    gain: float = 1.0,
    carrier: Carrier | None = None,
) -> SampledSea:
    water, waves, signals = settings.water, products["waves"].values, products["ingest"].signals
    period, body = main_period(waves), build_body(settings)
    transform = _transform(settings, products)
    omega, current = transform.omega, water.mean_current
    k = wave_number(2 * np.pi / omega, water.depth, gravity=water.gravity, current=current)
    peak_k = float(wave_number(period, water.depth, gravity=water.gravity, current=current))

    def analyse(name: str) -> ComplexArray:
        return gain * transform.analyse(signals[name], 2 * period)

    def at_body(name: str) -> ComplexArray:
        return analyse(name) * np.exp(1j * k * settings.channels[name].x)

    surface, trains = at_body(waves["gauge"]), []
    elevation = surface.copy()
    if settings.analysis.incident:
        amplitudes = np.stack([analyse(name) for name in settings.wave_gauges], axis=-1)
        valid, incident, reflected = separated(settings, omega / (2 * np.pi), amplitudes)
        surface[valid] = elevation[valid] = incident
        if reflection_passes_body(settings, waves["reflection"], 2 * np.pi / peak_k):
            back, back_k = np.zeros_like(surface), -k
            back[valid] = reflected
            back_k[valid] = -wave_number(
                2 * np.pi / omega[valid], water.depth, gravity=water.gravity, current=-current
            )
            elevation += back
            trains.append(
                surface_components(back, omega, back_k, depth=water.depth, current=current)
            )
    trains.append(surface_components(surface, omega, k, depth=water.depth, current=current))

    only_level = None
    if measured:
        u_name, w_name = settings.measuring("velocity_x")[0], settings.first("velocity_z")
        level, u = velocimeter_level(settings), at_body(u_name)
        w = at_body(w_name) if w_name else 1j * u * np.tanh(k * (level + water.depth))
        trains, elevation = [Components(k, u, w, level)], elevation / gain
        current = (
            gain * signals[u_name].between(waves["window_start"], waves["window_end"]).values.mean()
        )
        if not isinstance(body, Cylinder):
            only_level = body.reference_level if body else level
    series = motion_series(
        trains,
        omega,
        transform.synthesize,
        depth=water.depth,
        wave_number=peak_k,
        total_acceleration=settings.analysis.acceleration == "total",
        only_level=only_level,
    )
    heights, rate = transform.synthesize(elevation), transform.size / transform.duration
    if heights.min() <= -water.depth:
        raise AnalysisError("the surface falls below the bed. Check the gauge's gain and unit.")
    stretched = not measured and not (isinstance(body, Cylinder) and not body.moving_surface)
    flow = SpectralFlow(water.depth, peak_k, heights, series, float(current), stretched)
    grid = Signal(heights, rate, transform.start + transform.kept.start / rate, "m")
    return SampledSea(flow, grid, (waves["window_start"], waves["window_end"]), carrier)


def velocimeter_level(settings: Settings) -> float:
    """The velocimeter's z, which defaults to where u_max is taken."""
    z, body = settings.channels[settings.measuring("velocity_x")[0]].z, build_body(settings)
    return z if z is not None else body.reference_level if body else 0.0


def _transform(settings: Settings, products: Products) -> _Transform:
    waves = products["waves"].values
    period, rate = main_period(waves), products["ingest"].signals[waves["gauge"]].sample_rate
    start = waves["window_start"] - _MARGIN * period
    duration = fast_length(int((waves["window_end"] + _MARGIN * period - start) * rate)) / rate
    low, high = frequency_band(settings, products)
    size = fast_length(int(duration * max(_GRID / period, 4 * high)))
    first, last = (
        int((time - start) * size / duration)
        for time in (waves["window_start"] - 2 * period, waves["window_end"] + 2 * period)
    )
    harmonics = np.arange(int(low * duration) + 1, int(high * duration) + 1)
    return _Transform(start, duration, harmonics, size, slice(first, last))
