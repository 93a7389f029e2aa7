"""Kinematics from the records themselves, frequency by frequency: by gauges, or by a velocimeter."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, lru_cache, partial
from typing import NamedTuple

import numpy as np

from flumeforce.analysis.channels import Channel, Channels
from flumeforce.analysis.history import FlowHistory, SampledHistory
from flumeforce.analysis.results.flow import FlowResult, SampledMotion, VelocimeterCheck
from flumeforce.analysis.results.window import Window
from flumeforce.analysis.setup import Setup
from flumeforce.analysis.waves.separation import reflection_passes_body, separate_components
from flumeforce.arrays import Array, ComplexArray
from flumeforce.errors import AnalysisError
from flumeforce.fitting.least_squares import fit_load
from flumeforce.kinematics.dispersion import highest_frequency
from flumeforce.kinematics.flow import motion_terms
from flumeforce.kinematics.medium import Medium
from flumeforce.kinematics.spectral import (
    Components,
    SpectralFlow,
    motion_series,
    surface_components,
)
from flumeforce.signals.harmonics import InstantaneousPhase
from flumeforce.signals.long_waves import LONG_PERIODS, long_waves
from flumeforce.signals.segments import cover_window
from flumeforce.signals.series import Signal

_BAND = (0.15, 6.5)  # peak frequencies
_FREE_BAND = (0.5, 1.6)  # likewise; outside, bound waves would pass for reflected ones
_DRIFTING = (0.4, 3.0)  # likewise; outside lie seiches, bound waves and noise
_MOVING_LEVEL = 0.2  # the long waves' height over H_m0; set-down gives less
_LARGEST_GROWTH = 1.0  # e-foldings; undoing more damping than this would only raise the noise


def spectral_history(
    channels: Channels,
    window: Window,
    setup: Setup,
    *,
    measured: bool,
    gain: float = 1.0,
    phase: InstantaneousPhase | None = None,
) -> SampledHistory:
    """From the velocimeter if `measured`, and otherwise from the gauges. `gain` scales them."""
    on_current, medium = bool(setup.medium.current), setup.medium
    if measured:
        velocimeter = channels[setup.measuring("velocity_x")[0]].signal
        current = gain * float(window.cut(velocimeter).values.mean())
    else:
        current = medium.current + gain**2 * mean_return_flow(medium, window)
        setup = replace(setup, medium=replace(medium, current=current))
    period, span = window.main_period, (window.start, window.end)
    rate, band = channels[window.gauge].signal.sample_rate, frequency_band(channels, window, setup)
    segments, grid = cover_window(span, period, band, rate)

    @cache
    def record(name: str) -> Signal:
        signal = channels[name].signal
        if not _has_moving_level(window):
            return signal
        # A level that moves would pass for high waves at the record's ends.
        slow = long_waves(signal, 1 / (LONG_PERIODS * lowest_in_flow(window, setup, band[0])))
        return signal.with_values(signal.values - slow)

    @lru_cache(1)
    def flow_in(number: int) -> SpectralFlow:
        segment = segments[number]
        spectra = Spectra(
            segment.omega,
            lambda name: segment.analyse(record(name), period),
            segment.synthesize,
        )
        return superposed_flow(
            spectra,
            window,
            setup,
            measured=measured,
            current=current,
            on_current=on_current,
            gain=gain,
        )

    return SampledHistory(flow_in, len(segments), grid, span, current, phase)


def frequency_band(channels: Channels, window: Window, setup: Setup) -> tuple[float, float]:
    """The band given, or multiples of the peak frequency, as far as records and current allow."""
    period, medium = window.main_period, setup.medium
    low, high = setup.analysis.band or (_BAND[0] / period, _BAND[1] / period)
    names = [*window.sensors, *setup.velocimeter_channels]
    slowest = min(channels[name].signal.sample_rate for name in names)
    blocked = highest_frequency(medium.depth, medium.current, gravity=medium.gravity)
    high = min(high, 0.45 * slowest, blocked)
    if not low < 1 / period < high:
        raise AnalysisError(
            f"the band for the kinematics, {low:.3g} to {high:.3g} Hz, misses the waves at "
            f"{1 / period:.3g} Hz. Check analysis.band and the current."
        )
    return low, high


def lowest_in_flow(window: Window, setup: Setup, band_low: float) -> float:
    """The frequency (Hz) below which the flow lacks the surface's long waves."""
    if not _has_moving_level(window):
        return band_low
    long_wave_cutoff = 1 / (LONG_PERIODS * window.main_period)
    return min(band_low / 2, long_wave_cutoff) if setup.analysis.band else long_wave_cutoff


def _has_moving_level(window: Window) -> bool:
    state = window.sea_state
    return bool(state and state.long_wave_height > _MOVING_LEVEL * state.spectral_height)


def mean_return_flow(medium: Medium, window: Window) -> float:
    """The velocity (m/s) that returns the mass flux E/c of linear waves in a closed flume."""
    if not (medium.is_closed and (spectrum := window.spectrum)):
        return 0.0
    blocked = highest_frequency(medium.depth, medium.current, gravity=medium.gravity)
    relative = spectrum.frequency * window.main_period
    used = (relative > _DRIFTING[0]) & (relative < _DRIFTING[1]) & (spectrum.frequency < blocked)
    frequency, density = spectrum.frequency[used], spectrum.density[used]
    if spectrum.incident is not None and spectrum.reflected is not None:
        net = (spectrum.incident - spectrum.reflected)[used]
        density = np.where(np.isfinite(net), net, density)
    k = medium.wave_number(1 / frequency)
    slowness = k / (2 * np.pi * frequency - k * medium.current)
    return float(-medium.gravity * (density @ slowness) * spectrum.frequency[1] / medium.depth)


def with_sampled_motion(
    flow: FlowResult, channels: Channels, window: Window, setup: Setup
) -> FlowResult:
    """`flow` with the velocities that its history has at the body, and their peaks."""
    gauge, history = window.cut(channels[window.gauge].signal), flow.history
    assert history
    on_grid = history.evaluate(partial(motion_terms, z=setup.reference_level, names=("u", "w")))
    u, w = (
        Signal(values, gauge.sample_rate, gauge.start, "m/s")
        for values in history.sample(on_grid, gauge).values()
    )
    u_peaks, w_peaks = window.peaks(u), window.peaks(w)
    counted = u_peaks.size if setup.kind.is_periodic else max(u_peaks.size // 3, 1)
    u_max, w_max = (np.sort(peaks)[-counted:].mean() for peaks in (u_peaks, w_peaks))
    motion = SampledMotion(u, w, u_peaks, w_peaks, frequency_band(channels, window, setup))
    return replace(flow, u_max=u_max, w_max=w_max, sampled=motion)


class Spectra(NamedTuple):
    """The sensors' complex amplitudes at the angular frequencies `omega` (rad/s)."""

    omega: Array
    reading: Callable[[str], ComplexArray]  # by the channel's name
    synthesize: Callable[[ComplexArray], Array]  # turns such amplitudes into a series


def superposed_flow(
    spectra: Spectra,
    window: Window,
    setup: Setup,
    *,
    measured: bool,
    current: float,
    on_current: bool,
    gain: float = 1.0,
    place: float = 0.0,
) -> SpectralFlow:
    """The flow at the x `place` (m) by linear superposition: from the velocimeter if `measured`.

    `gain` scales the sensors that give the motion. `current` (m/s) is the mean flow, which may be
    only a return current unless the waves are `on_current`.
    """
    medium, (omega, reading, synthesize) = setup.medium, spectra
    depth, k = medium.depth, medium.wave_number(2 * np.pi / omega)
    peak_k, damped = float(medium.wave_number(window.main_period)), medium.damped(k, omega)

    def carried_here(name: str) -> ComplexArray:
        x = setup.channels[name].x - place
        growth = np.minimum(-np.imag(damped) * x, _LARGEST_GROWTH)
        return reading(name) * np.exp(growth + 1j * np.real(damped) * x)

    elevation, trains = _surface(spectra, window, setup, k, carried_here(window.gauge), place)
    only_level = None
    if measured:
        u_name, w_name = setup.measuring("velocity_x")[0], setup.first("velocity_z")
        level, u = setup.level_of(u_name), carried_here(u_name)
        w = carried_here(w_name) if w_name else 1j * u * np.tanh(k * (level + depth))
        trains = [Components(k, u, w, level)]
        if not (setup.rod or (setup.body and setup.body.spans_depth)):
            only_level = setup.reference_level if setup.body else level
    series = motion_series(
        trains,
        omega,
        lambda amplitudes: synthesize(gain * amplitudes),
        depth=depth,
        wave_number=peak_k,
        only_level=only_level,
    )
    heights = synthesize(elevation if measured else gain * elevation)
    if heights.min() <= -depth:
        raise AnalysisError("the surface falls below the bed. Check the gauge's gain and unit.")

    @cache
    def elsewhere(x: float) -> SpectralFlow:
        given: dict = {"measured": measured, "current": current, "on_current": on_current}
        return superposed_flow(spectra, window, setup, gain=gain, place=place + x, **given)

    stretching = setup.spectral_stretching(measured=measured)
    # On a current, the total acceleration of linear waves is the linear one that design codes use.
    is_total, by_waves = setup.analysis.acceleration == "total", measured or not on_current
    return SpectralFlow(
        depth, peak_k, heights, series, current, stretching, elsewhere, is_total, by_waves
    )


def _surface(
    spectra: Spectra, window: Window, setup: Setup, k: Array, incident: ComplexArray, place: float
) -> tuple[ComplexArray, list[Components]]:
    """The surface at `place` and its trains. One gauge's `incident` stands where a line fails."""
    medium, omega, parts, trains = setup.medium, spectra.omega, window.separation, []
    components = partial(surface_components, depth=medium.depth, current=medium.current)
    back = np.zeros_like(incident)
    if parts and set(parts.sensors) <= set(setup.measuring("elevation")):
        amplitudes = np.stack([spectra.reading(name) for name in parts.sensors], axis=-1)
        positions = np.array([setup.channels[name].x - place for name in parts.sensors])
        valid, onward, reflected = separate_components(
            medium, positions, omega / (2 * np.pi), amplitudes
        )
        relative = omega[valid] * window.main_period / (2 * np.pi)
        free = (relative > _FREE_BAND[0]) & (relative < _FREE_BAND[1])
        valid[np.flatnonzero(valid)[~free]] = False
        incident[valid] = onward[free]
        if reflection_passes_body(setup, parts, medium.linear_wave(window.main_period).wavelength):
            back[valid], back_k = reflected[free], -k
            back_k[valid] = -medium.wave_number(2 * np.pi / omega[valid], direction=-1)
            trains.append(components(back, omega, back_k))
    return incident + back, [*trains, components(incident, omega, k)]


def compared_with_theory(
    velocimeter: Channel, level: float, window: Window, theory: FlowHistory, wave_number: float
) -> VelocimeterCheck:
    """A velocimeter at the z `level` (m) against the `theory` at its own place."""
    omega, measured = 2 * np.pi / window.main_period, window.cut(velocimeter.signal)
    on_grid = theory.evaluate(partial(motion_terms, z=level, names=("u", "du_dt")))
    travel = velocimeter.x * wave_number / omega
    expected = theory.sample(on_grid, replace(measured, start=measured.start - travel))
    # u(t - τ) is close to u cos ωτ - (du/dt) sin ωτ / ω.
    fit = fit_load(expected, measured.values)
    along, across = fit.coefficients["u"], -omega * fit.coefficients["du_dt"]
    return VelocimeterCheck(
        np.hypot(along, across),
        np.arctan2(across, along) / omega,
        float(1 - np.var(measured.values - expected["u"]) / np.var(measured.values)),
        measured,
        measured.with_values(expected["u"]),
    )
