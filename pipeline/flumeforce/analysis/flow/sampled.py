"""Kinematics from the records themselves: from the surface, or from a velocimeter."""

from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from flumeforce.analysis.flow.history import FlowHistory, SampledHistory
from flumeforce.analysis.flow.reflection_source import reflection_passes_body
from flumeforce.analysis.results.channels import Channels
from flumeforce.analysis.results.flow import FlowResult, SampledMotion
from flumeforce.analysis.results.waves import WaveResult
from flumeforce.analysis.setup import FlowSetup
from flumeforce.analysis.waves.spectral_reflection import separate_components
from flumeforce.arrays import ComplexArray
from flumeforce.errors import AnalysisError
from flumeforce.kinematics.dispersion import highest_frequency
from flumeforce.kinematics.flow import motion_terms
from flumeforce.kinematics.spectral import (
    Components,
    SpectralFlow,
    motion_series,
    surface_components,
)
from flumeforce.signals.harmonics import Carrier
from flumeforce.signals.series import Signal
from flumeforce.signals.stretches import Stretch, cover_window

_BAND = (0.15, 6.5)  # peak frequencies


def frequency_band(setup: FlowSetup, channels: Channels, period: float) -> tuple[float, float]:
    """The band given, or multiples of the peak frequency, as far as records and current allow."""
    low, high = setup.band or (_BAND[0] / period, _BAND[1] / period)
    names = [*setup.wave_gauges, *setup.velocimeter_channels]
    slowest = min(channels.signals[name].sample_rate for name in names)
    blocked = highest_frequency(setup.depth, setup.current, gravity=setup.gravity)
    high = min(high, 0.45 * slowest, blocked)
    if not low < 1 / period < high:
        raise AnalysisError(
            f"the band for the kinematics, {low:.3g} to {high:.3g} Hz, misses the waves at "
            f"{1 / period:.3g} Hz. Check analysis.band and the current."
        )
    return low, high


def sampled_history(
    setup: FlowSetup,
    channels: Channels,
    waves: WaveResult,
    *,
    measured: bool,
    gain: float = 1.0,
    carrier: Carrier | None = None,
) -> SampledHistory:
    """From the velocimeter if `measured`, and otherwise from the gauges."""
    period, window, current = waves.main_period, (waves.start, waves.end), setup.current
    band, rate = frequency_band(setup, channels, period), channels.signals[waves.gauge].sample_rate
    stretches, grid = cover_window(window, period, band, rate)
    k = float(setup.linear_wave_number(period))
    if measured:
        velocimeter = channels.signals[setup.measuring("velocity_x")[0]]
        current = gain * float(waves.cut(velocimeter).values.mean())

    @lru_cache(1)
    def flow_in(number: int) -> SpectralFlow:
        flow = _flow(setup, channels, waves, stretches[number], k, measured=measured, gain=gain)
        return replace(flow, current=current)

    return SampledHistory(flow_in, len(stretches), grid, window, k, current, carrier)


def with_sampled_motion(
    flow: FlowResult, setup: FlowSetup, channels: Channels, waves: WaveResult, history: FlowHistory
) -> FlowResult:
    """`flow` with the velocities at the body, and their peaks."""
    gauge = waves.cut(channels.signals[waves.gauge])
    on_grid = history.evaluate(partial(motion_terms, z=setup.reference_level, names=("u", "w")))
    u, w = (
        Signal(values, gauge.sample_rate, gauge.start, "m/s")
        for values in history.sample(on_grid, gauge).values()
    )
    edges = waves.edges(gauge)
    u_peaks, w_peaks = (
        np.maximum.reduceat(np.abs(signal.values[: edges[-1]]), edges[:-1]) for signal in (u, w)
    )
    counted = u_peaks.size if setup.kind.is_periodic else max(u_peaks.size // 3, 1)
    u_max, w_max = (np.sort(peaks)[-counted:].mean() for peaks in (u_peaks, w_peaks))
    band = frequency_band(setup, channels, waves.main_period)
    return replace(
        flow, u_max=u_max, w_max=w_max, sampled=SampledMotion(u, w, u_peaks, w_peaks, band)
    )


def _flow(
    setup: FlowSetup,
    channels: Channels,
    waves: WaveResult,
    stretch: Stretch,
    peak_k: float,
    *,
    measured: bool,
    gain: float,
) -> SpectralFlow:
    depth, current, body, omega = setup.depth, setup.current, setup.body, stretch.omega
    k = setup.linear_wave_number(2 * np.pi / omega)

    def analyse(name: str) -> ComplexArray:
        return gain * stretch.analyse(channels.signals[name], waves.main_period)

    def at_body(name: str) -> ComplexArray:
        return analyse(name) * np.exp(1j * k * setup.x[name])

    surface, trains = at_body(waves.gauge), []
    elevation = surface.copy()
    if waves.separation:
        amplitudes = np.stack([analyse(name) for name in setup.wave_gauges], axis=-1)
        valid, incident, reflected = separate_components(setup, omega / (2 * np.pi), amplitudes)
        surface[valid] = elevation[valid] = incident
        if reflection_passes_body(setup, waves.separation.reflection, 2 * np.pi / peak_k):
            back, back_k = np.zeros_like(surface), -k
            back[valid] = reflected
            back_k[valid] = -setup.linear_wave_number(2 * np.pi / omega[valid], direction=-1)
            elevation += back
            trains.append(surface_components(back, omega, back_k, depth=depth, current=current))
    trains.append(surface_components(surface, omega, k, depth=depth, current=current))

    only_level = None
    if measured:
        u_name, w_name = setup.measuring("velocity_x")[0], setup.first("velocity_z")
        level, u = setup.level_of(u_name), at_body(u_name)
        w = at_body(w_name) if w_name else 1j * u * np.tanh(k * (level + depth))
        trains, elevation = [Components(k, u, w, level)], elevation / gain
        if not (body and body.spans_depth):
            only_level = setup.reference_level if body else level
    series = motion_series(
        trains,
        omega,
        stretch.synthesize,
        depth=depth,
        wave_number=peak_k,
        total_acceleration=setup.total_acceleration,
        only_level=only_level,
    )
    heights = stretch.synthesize(elevation)
    if heights.min() <= -depth:
        raise AnalysisError("the surface falls below the bed. Check the gauge's gain and unit.")
    stretched = not measured and (body is None or body.feels_moving_surface)
    return SpectralFlow(depth, peak_k, heights, series, current, stretched)
