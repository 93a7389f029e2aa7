"""The higher harmonics of a run in air, which tell friction from a lag and a spring from a mass."""

from math import hypot
from typing import NamedTuple

import numpy as np

from flumeforce.analysis.fit.rig import rig_terms, stiffness_in_air
from flumeforce.analysis.run import RunAnalysis
from flumeforce.arrays import Array
from flumeforce.kinematics.flow import Flow
from flumeforce.kinematics.uniform import on_axis
from flumeforce.signals.filters import lowpass_gain
from flumeforce.signals.harmonics import harmonics

_HARMONICS = 15
_CLEARLY = 4  # standard errors
_DISTORTED = 0.05  # of the acceleration; a cell's non-linearity of 0.1 % is then 2 % of the mass
_BETTER = 0.7  # a ratio of residuals that two models of 28 values seldom have by chance
_SOFTER = 2.5  # times as slow a reversal of friction; any between, or a little beyond, is a mixture
_PURE = 1e-5  # of the first harmonic; a stroke whose others are smaller cannot show a spring


class HigherHarmonics(NamedTuple):
    """In the load's unit, and in that per metre. Each is 0 unless it is clear.

    The spring is what exceeds the declared one.
    """

    friction: float
    friction_sd: float
    spring: float
    spring_sd: float
    as_mass: float  # with `as_lag`, what has the first harmonic of unit friction; kg
    as_lag: float  # kg·s, a mass times its lag
    shows_lag: bool  # rather than a damper


def friction_and_spring(
    air: RunAnalysis, channel: str, mass: float, late: float
) -> HigherHarmonics:
    """`mass` (kg) and `late` (kg·s, mass times lag) are what alone would give the first harmonic."""
    load, period = air.windowed(channel), air.window.period
    assert air.history.phase
    measured = harmonics(load, air.history.phase, _HARMONICS, air.window.kept(load))[1:]
    orders, cutoff = np.arange(1, _HARMONICS + 1), air.channels[channel].lowpass
    settings = air.channels[channel].settings
    passed = lowpass_gain(orders / period, cutoff) if cutoff else 1.0
    omega, used = 2 * np.pi / period, (measured != 0) & (orders > 1)

    top_speed = omega * air.flow.amplitude

    def solved(cycle: Flow, is_late: bool, is_rounded: bool) -> tuple[Array, Array, complex]:
        """Friction and spring, their standard errors by the residual, and friction over inertia."""
        shapes = dict(rig_terms(air.setup, cycle, top_speed=top_speed))
        softer = rig_terms(air.setup, cycle, top_speed=_SOFTER * top_speed)["friction"]
        shapes["rounding"] = (softer - shapes["friction"]) * is_rounded
        unit = {
            name: 2 * np.fft.rfft(series)[orders] / series.size * passed
            for name, series in shapes.items()
        }
        lag = (orders**is_late * omega) ** 2 * unit["velocity"]
        ratio = complex(unit["friction"][0] / unit["mass"][0])
        friction = unit["friction"] - ratio.real * unit["mass"] + ratio.imag / omega * lag
        spring = unit["stiffness"] + unit["mass"] / omega**2  # less the mass that it passes for
        left = measured - mass * unit["mass"] - late * lag - stiffness_in_air(air.setup) * spring
        rows = np.column_stack([friction, spring / air.flow.amplitude, unit["rounding"], left])
        *terms, residual = np.vstack([rows[used].real, rows[used].imag]).T
        inverse = np.linalg.pinv(np.transpose(terms), rtol=_PURE)
        values = inverse @ residual
        noise = np.linalg.norm(residual - values @ terms) / max(residual.size - 2, 1) ** 0.5
        return values[:2], noise * np.linalg.norm(inverse[:2], axis=1), ratio

    # A lag turns the stroke's higher harmonics further than a damper does.
    cycle = air.motion.mean_cycle()
    damped, delayed = (solved(cycle, is_late, is_rounded=False) for is_late in (False, True))
    is_late = bool(delayed[1][0] < _BETTER * damped[1][0])
    values, errors, ratio = delayed if is_late else damped
    # Bearings and sampling round the square wave's corners, which only a clear one can show.
    if is_rounded := bool(abs(values[0]) > _CLEARLY**2 * errors[0]):
        values, errors, ratio = solved(cycle, is_late, is_rounded)
    changes = [solved(c, is_late, is_rounded)[0] - values for c in air.motion.noisier_cycles()]
    (friction, spring), (sd, spring_sd) = values, np.linalg.norm([errors, *changes], axis=0)
    as_lag = -ratio.imag / omega
    if abs(friction) < _CLEARLY * sd or not sd:
        # It is then no more than the harmonics allow, nor than the first and the timing do.
        most = hypot(late, mass * air.timing_sd(channel)[0]) / abs(as_lag)
        friction, sd = 0.0, min(hypot(friction, sd), most) if sd else most
    # A sensor's own distortion looks like a negative spring, and so does its noise.
    lever = 1.0 if (pivot := settings.pivot) is None else air.setup.reference_level - pivot
    if not (_is_distorted(air) and spring * np.sign(lever) > _CLEARLY * spring_sd):
        spring = spring_sd = 0.0
    amplitude = air.flow.amplitude
    return HigherHarmonics(
        friction, sd, spring / amplitude, spring_sd / amplitude, ratio.real, as_lag, is_late
    )


def _is_distorted(air: RunAnalysis) -> bool:
    """Whether the stroke has harmonics by which a spring can be told from a mass."""
    acceleration = np.abs(np.fft.rfft(on_axis(air.motion.mean_cycle(), air.setup.axis)[1]))
    strongest, record = 2 + int(np.argmax(acceleration[2:])), air.motion.record
    is_strong = acceleration[strongest] > _DISTORTED * acceleration[1]
    return bool(is_strong and abs(record.shape[strongest]) > _CLEARLY**2 * record.noise)
