"""Kinematics from the records themselves: from the surface, or from a velocimeter."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from flumeforce.arrays import ComplexArray
from flumeforce.campaign.body import build_body
from flumeforce.campaign.settings.model import Settings
from flumeforce.errors import AnalysisError
from flumeforce.kinematics.dispersion import highest_frequency, wave_number
from flumeforce.kinematics.spectral import (
    Components,
    SpectralFlow,
    motion_series,
    surface_components,
)
from flumeforce.loads.bodies import Cylinder
from flumeforce.signals.harmonics import Carrier
from flumeforce.signals.stretches import Stretch, cover_window
from flumeforce.stages.kinematics.reflection_source import reflection_passes_body
from flumeforce.stages.kinematics.sea import SampledSea
from flumeforce.stages.product import Products
from flumeforce.stages.waves.irregular import separated
from flumeforce.stages.waves.window import main_period, windowed

_BAND = (0.15, 6.5)  # peak frequencies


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
    period, window = main_period(waves), (waves["window_start"], waves["window_end"])
    band, rate = frequency_band(settings, products), signals[waves["gauge"]].sample_rate
    stretches, grid = cover_window(window, period, band, rate)
    current = water.mean_current
    k = float(wave_number(period, water.depth, gravity=water.gravity, current=current))
    if measured:
        current = gain * float(
            windowed(products, settings.measuring("velocity_x")[0]).values.mean()
        )

    @lru_cache(1)
    def flow_in(number: int) -> SpectralFlow:
        flow = _flow(settings, products, stretches[number], k, measured=measured, gain=gain)
        return replace(flow, current=current)

    return SampledSea(flow_in, len(stretches), grid, window, k, current, carrier)


def _flow(
    settings: Settings,
    products: Products,
    stretch: Stretch,
    peak_k: float,
    *,
    measured: bool,
    gain: float,
) -> SpectralFlow:
    water, waves, signals = settings.water, products["waves"].values, products["ingest"].signals
    period, body = main_period(waves), build_body(settings)
    omega, current = stretch.omega, water.mean_current
    k = wave_number(2 * np.pi / omega, water.depth, gravity=water.gravity, current=current)

    def analyse(name: str) -> ComplexArray:
        return gain * stretch.analyse(signals[name], period)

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
        if not isinstance(body, Cylinder):
            only_level = body.reference_level if body else level
    series = motion_series(
        trains,
        omega,
        stretch.synthesize,
        depth=water.depth,
        wave_number=peak_k,
        total_acceleration=settings.analysis.acceleration == "total",
        only_level=only_level,
    )
    heights = stretch.synthesize(elevation)
    if heights.min() <= -water.depth:
        raise AnalysisError("the surface falls below the bed. Check the gauge's gain and unit.")
    stretched = not measured and not (isinstance(body, Cylinder) and not body.moving_surface)
    return SpectralFlow(water.depth, peak_k, heights, series, current, stretched)


def velocimeter_level(settings: Settings) -> float:
    """The velocimeter's z, which defaults to where u_max is taken."""
    z, body = settings.channels[settings.measuring("velocity_x")[0]].z, build_body(settings)
    return z if z is not None else body.reference_level if body else 0.0
