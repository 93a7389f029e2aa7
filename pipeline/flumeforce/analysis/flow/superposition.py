"""The flow at the body by linear theory, frequency by frequency, from what the sensors read."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from flumeforce.analysis.flow.reflection_source import reflection_passes_body
from flumeforce.analysis.results.waves import WaveResult
from flumeforce.analysis.setup import FlowSetup
from flumeforce.analysis.waves.spectral_reflection import separate_components
from flumeforce.arrays import Array, ComplexArray
from flumeforce.errors import AnalysisError
from flumeforce.kinematics.spectral import (
    Components,
    SpectralFlow,
    motion_series,
    surface_components,
)

_FREE_BAND = (0.5, 1.6)  # peak frequencies; outside, bound waves would pass for reflected ones
_LARGEST_GROWTH = 1.0  # e-foldings; undoing more damping than this would only raise the noise


def superposed_flow(
    setup: FlowSetup,
    waves: WaveResult,
    omega: Array,
    reading: Callable[[str], ComplexArray],
    synthesize: Callable[[ComplexArray], Array],
    *,
    measured: bool,
    current: float,
    on_current: bool,
    gain: float = 1.0,
) -> SpectralFlow:
    """From the velocimeter if `measured`, and otherwise from the gauges.

    `reading` gives a channel's complex amplitudes at `omega` (rad/s), and `synthesize` turns such
    amplitudes into a series. `gain` scales the sensors that give the motion. `current` (m/s) is
    the mean flow, which may be only a return current unless the waves are `on_current`.
    """
    depth, body, k = setup.depth, setup.body, setup.linear_wave_number(2 * np.pi / omega)
    peak_k, damped = float(setup.linear_wave_number(waves.main_period)), setup.damped(k, omega)

    def at_body(name: str) -> ComplexArray:
        x = setup.x[name]
        growth = np.minimum(-np.imag(damped) * x, _LARGEST_GROWTH)
        return reading(name) * np.exp(growth + 1j * np.real(damped) * x)

    elevation, trains = _surface(setup, waves, omega, k, at_body(waves.gauge), reading)
    only_level = None
    if measured:
        u_name, w_name = setup.measuring("velocity_x")[0], setup.first("velocity_z")
        level, u = setup.level_of(u_name), at_body(u_name)
        w = at_body(w_name) if w_name else 1j * u * np.tanh(k * (level + depth))
        trains = [Components(k, u, w, level)]
        if not setup.feels_many_levels:
            only_level = setup.reference_level if body else level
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
    stretching = setup.sampled_stretching(measured=measured)
    # On a current, the total acceleration of a linear sea is the linear one that design codes use.
    by_waves = measured or not on_current

    @cache
    def elsewhere(x: float) -> SpectralFlow:
        there = replace(setup, x={name: own - x for name, own in setup.x.items()})
        given: dict = {"measured": measured, "current": current, "on_current": on_current}
        return superposed_flow(there, waves, omega, reading, synthesize, gain=gain, **given)

    is_total = setup.total_acceleration
    return SpectralFlow(
        depth, peak_k, heights, series, current, stretching, elsewhere, is_total, by_waves
    )


def _surface(
    setup: FlowSetup,
    waves: WaveResult,
    omega: Array,
    k: Array,
    incident: ComplexArray,
    reading: Callable[[str], ComplexArray],
) -> tuple[ComplexArray, list[Components]]:
    """The surface at the body and its trains. One gauge's `incident` stands where a line fails."""
    depth, current, parts, trains = setup.depth, setup.current, waves.separation, []
    back = np.zeros_like(incident)
    if parts and all(setup.measures[name] == "elevation" for name in parts.sensors):
        amplitudes = np.stack([reading(name) for name in parts.sensors], axis=-1)
        valid, onward, reflected = separate_components(
            setup, parts.sensors, omega / (2 * np.pi), amplitudes
        )
        relative = omega[valid] * waves.main_period / (2 * np.pi)
        free = (relative > _FREE_BAND[0]) & (relative < _FREE_BAND[1])
        valid[np.flatnonzero(valid)[~free]] = False
        onward, reflected = onward[free], reflected[free]
        incident[valid] = onward
        if reflection_passes_body(setup, parts, setup.linear_wave(waves.main_period).wavelength):
            back[valid], back_k = reflected, -k
            back_k[valid] = -setup.linear_wave_number(2 * np.pi / omega[valid], direction=-1)
            trains.append(surface_components(back, omega, back_k, depth=depth, current=current))
    trains.append(surface_components(incident, omega, k, depth=depth, current=current))
    return incident + back, trains
