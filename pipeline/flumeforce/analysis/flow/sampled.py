"""Kinematics from the records themselves: from the surface, or from a velocimeter."""

from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from flumeforce.analysis.flow.history import FlowHistory, SampledHistory
from flumeforce.analysis.flow.seiche import seiche_frequency
from flumeforce.analysis.flow.superposition import superposed_flow
from flumeforce.analysis.results.channels import Channels
from flumeforce.analysis.results.flow import FlowResult, SampledMotion
from flumeforce.analysis.results.waves import WaveResult
from flumeforce.analysis.setup import FlowSetup
from flumeforce.errors import AnalysisError
from flumeforce.kinematics.dispersion import highest_frequency
from flumeforce.kinematics.flow import motion_terms
from flumeforce.kinematics.spectral import (
    SpectralFlow,
)
from flumeforce.signals.harmonics import Carrier
from flumeforce.signals.series import Signal
from flumeforce.signals.stretches import cover_window

_BAND = (0.15, 6.5)  # peak frequencies
_MOVING_LEVEL = 0.2  # the long waves' height over the sea's; set-down gives less
_DRIFTING = (0.4, 3.0)  # likewise; outside lie seiches, bound waves and noise


def frequency_band(setup: FlowSetup, channels: Channels, waves: WaveResult) -> tuple[float, float]:
    """The band given, or multiples of the peak frequency, as far as records and current allow."""
    period = waves.main_period
    low, high = setup.band or (_BAND[0] / period, _BAND[1] / period)
    if not setup.band and (seiche := seiche_frequency(setup, channels, waves, low)):
        low = min(low, seiche / 2)
    names = [*waves.sensors, *setup.velocimeter_channels]
    slowest = min(channels.signals[name].sample_rate for name in names)
    blocked = highest_frequency(setup.depth, setup.current, gravity=setup.gravity)
    high = min(high, 0.45 * slowest, blocked)
    if not low < 1 / period < high:
        raise AnalysisError(
            f"the band for the kinematics, {low:.3g} to {high:.3g} Hz, misses the waves at "
            f"{1 / period:.3g} Hz. Check analysis.band and the current."
        )
    return low, high


def mean_return_flow(setup: FlowSetup, waves: WaveResult) -> float:
    """The velocity (m/s) that returns an irregular sea's drift, E/c, in a closed flume."""
    if not (setup.return_current and (spectrum := waves.spectrum)):
        return 0.0
    blocked = highest_frequency(setup.depth, setup.current, gravity=setup.gravity)
    relative = spectrum.frequency * waves.main_period
    used = (relative > _DRIFTING[0]) & (relative < _DRIFTING[1]) & (spectrum.frequency < blocked)
    frequency, density = spectrum.frequency[used], spectrum.density[used]
    if spectrum.incident is not None and spectrum.reflected is not None:
        net = (spectrum.incident - spectrum.reflected)[used]
        density = np.where(np.isfinite(net), net, density)
    k = setup.linear_wave_number(1 / frequency)
    slowness = k / (2 * np.pi * frequency - k * setup.current)
    return float(-setup.gravity * (density @ slowness) * spectrum.frequency[1] / setup.depth)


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
    on_current = bool(setup.current)
    if not measured:
        setup = replace(setup, current=setup.current + gain**2 * mean_return_flow(setup, waves))
    period, window, current = waves.main_period, (waves.start, waves.end), setup.current
    band, rate = frequency_band(setup, channels, waves), channels.signals[waves.gauge].sample_rate
    stretches, grid = cover_window(window, period, band, rate)
    k = float(setup.linear_wave_number(period))
    if measured:
        velocimeter = channels.signals[setup.measuring("velocity_x")[0]]
        current = gain * float(waves.cut(velocimeter).values.mean())

    state = waves.sea_state
    drifts = bool(state and state.long_wave_height > _MOVING_LEVEL * state.spectral_height)

    @lru_cache(1)
    def flow_in(number: int) -> SpectralFlow:
        stretch = stretches[number]
        return superposed_flow(
            setup,
            waves,
            stretch.omega,
            lambda name: stretch.analyse(channels.signals[name], period, drifts=drifts),
            stretch.synthesize,
            measured=measured,
            current=current,
            on_current=on_current,
            gain=gain,
        )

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
    u_peaks, w_peaks = waves.peaks(u), waves.peaks(w)
    counted = u_peaks.size if setup.kind.is_periodic else max(u_peaks.size // 3, 1)
    u_max, w_max = (np.sort(peaks)[-counted:].mean() for peaks in (u_peaks, w_peaks))
    band = frequency_band(setup, channels, waves)
    return replace(
        flow, u_max=u_max, w_max=w_max, sampled=SampledMotion(u, w, u_peaks, w_peaks, band)
    )
