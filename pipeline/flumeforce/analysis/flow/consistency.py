"""Whether the gauges and a velocimeter bear out the settings."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from flumeforce.analysis.flags import Flag, flag_above
from flumeforce.analysis.results.channels import Channels
from flumeforce.analysis.results.flow import VelocimeterCheck
from flumeforce.analysis.results.waves import WaveResult
from flumeforce.analysis.setup import FlowSetup
from flumeforce.analysis.waves.line_choice import LEAST_SENSOR_ERROR, eligible_gauges
from flumeforce.analysis.waves.separation import responses
from flumeforce.arrays import Array, ComplexArray
from flumeforce.errors import AnalysisError
from flumeforce.kinematics.dispersion import group_velocity, wave_number
from flumeforce.kinematics.theories import THEORIES, wave_of_first_harmonic
from flumeforce.kinematics.wave import RegularWave

_CELERITY_ALLOWANCE = 0.005  # relative; for the walls, and a depth read to the nearest millimetre
_UNDECLARED_PLACE = 0.002  # m; how well a tape measure places a gauge
_TRIED_CHANGES = np.linspace(-0.3, 0.3, 241)  # of the wave number
_ANY_REFLECTION = 1.0
_CLEARLY_SKEWED = 0.05  # second harmonic over first
_AS_IF_REVERSED = 0.25
_VELOCIMETER_ALLOWANCE = 0.15  # relative; for its calibration, level and timing
_SHEAR = 0.25  # of a current: how far a point's velocity may be from the mean over the depth
_SLOWEST_CURRENT = 0.02  # m/s; streaming and a velocimeter's zero make this much
_STREAMING = 0.1  # of the waves' own velocity


def celerity_flags(setup: FlowSetup, waves: WaveResult, wave: RegularWave | None) -> list[Flag]:
    """The wave number that best explains a regular wave at all the gauges, against theory's."""
    gauges = [name for name in eligible_gauges(setup, waves.period) if name in waves.harmonics]
    if setup.wavelength is not None or len({setup.x[name] for name in gauges}) < 2:
        return []
    with suppress(AnalysisError):
        if wave is None or THEORIES[wave.theory].is_linear:
            problem = setup.wave_problem(np.nan, waves.period)
            parts, own = waves.separation, abs(waves.harmonics[waves.gauge][1])
            wave = wave_of_first_harmonic(parts.incident_amplitude if parts else own, problem)
        return _celerity_flags(setup, waves, wave, gauges)
    return []


def _celerity_flags(
    setup: FlowSetup, waves: WaveResult, wave: RegularWave, gauges: list[str]
) -> list[Flag]:
    k, x = wave.wave_number, np.array([setup.x[name] for name in gauges])
    readings = np.array([waves.harmonics[name][1] for name in gauges])
    # A gain's error grows with the reading, which is largest at an antinode.
    sizes = np.maximum(np.abs(readings) / np.sqrt(np.mean(np.abs(readings) ** 2)), 1)
    gains = sizes * [setup.gain_sd[name] for name in gauges]
    places = k * np.array([setup.x_sd[name] or _UNDECLARED_PLACE for name in gauges])
    errors = np.maximum(np.hypot(gains, places), sizes * LEAST_SENSOR_ERROR)
    # Two gauges fit any wave number with some reflection, so they need one of the size declared.
    prior = _ANY_REFLECTION if len(gauges) > 2 or waves.separation else setup.unmeasured_reflection
    turns = np.exp(-1j * k * np.multiply.outer(_TRIED_CHANGES, np.outer(x - x.mean(), [1, -1])))
    matrices = responses(setup, gauges, wave)[0] * turns
    misfits = _misfits(matrices, readings, errors, max(prior, 0.01))
    allowed = np.abs(_TRIED_CHANGES) <= _allowance(setup, wave) + 1e-9
    excess = np.sqrt(max(misfits[allowed].min() - 2 * max(len(gauges) - 2, 0), 0.0))
    if excess <= 3:
        return []
    best = int(np.argmin(misfits + (_TRIED_CHANGES / 0.1) ** 2))
    hint = "Check each gauge's x and gain."
    if misfits[best] < 0.3 * misfits[allowed].min():
        change = float(_TRIED_CHANGES[best])
        hint = f"They show a celerity {1 / (1 + change) - 1:+.1%} from it{_as_depth(setup, wave, change)}."
    measure = "The gauges' distance from the waves of this depth, in standard uncertainties,"
    return [Flag("inconsistent", measure, float(excess), 3.0, hint)]


def _misfits(
    matrices: ComplexArray, readings: ComplexArray, errors: Array, reflection: float
) -> Array:
    """χ² of the best two waves for each matrix, where the reflected one is about `reflection`."""
    size = np.sqrt(np.mean(np.abs(readings) ** 2))
    prior = np.broadcast_to([[0, 1 / reflection]], (len(matrices), 1, 2))
    weighted = np.concatenate([matrices / errors[:, None], prior], axis=1) * np.sqrt(2)
    wanted = np.r_[readings / size / errors, 0] * np.sqrt(2)
    residual = wanted - (weighted @ np.linalg.pinv(weighted)) @ wanted
    return (np.abs(residual) ** 2).sum(axis=1)


def _allowance(setup: FlowSetup, wave: RegularWave) -> float:
    speed = float(group_velocity(wave.wave_number, setup.depth, gravity=setup.gravity))
    unknown = _undeclared_return_flow(setup, wave.height, wave.celerity) / speed
    return _CELERITY_ALLOWANCE + unknown


def _as_depth(setup: FlowSetup, wave: RegularWave, change: float) -> str:
    depths, depth, steepened = setup.depth * np.geomspace(3, 1 / 3, 200), setup.depth, wave
    with suppress(AnalysisError):
        ks = wave_number(wave.period, depths, gravity=setup.gravity, current=setup.current)
        for _ in range(3):  # how much a steep wave is lengthened depends on the depth too
            linear = np.interp(-depth, -depths, ks)
            wanted = (1 + change) * wave.wave_number * linear / steepened.wave_number
            if not 1.002 * ks[0] < wanted < ks[-1]:
                return ""
            depth = float(np.interp(wanted, ks, depths))
            problem = replace(setup.wave_problem(np.nan, wave.period), depth=depth)
            steepened = wave_of_first_harmonic(float(wave.elevation_harmonics[0]), problem)
        return f", as in a depth of {depth:.2f} m"
    return ""


def _undeclared_return_flow(setup: FlowSetup, height: float, celerity: float) -> float:
    """Its size (m/s), or 0 where the flume is declared."""
    if setup.return_current is not None:
        return 0.0
    return setup.gravity * height**2 / (8 * celerity * setup.depth)


def inverted_gauge_flags(waves: WaveResult, wave: RegularWave) -> list[Flag]:
    """Steep waves have sharp crests and flat troughs, which a reversed gauge shows the other way up."""
    first, bound = np.r_[wave.elevation_harmonics, 0.0][:2]
    if waves.sound_harmonics < 2 or bound < _CLEARLY_SKEWED * first:
        return []
    shown = waves.harmonics[waves.gauge][2] / bound  # the carrier has its crest at this gauge
    if abs(shown + 1) > _AS_IF_REVERSED:
        return []
    measure = "The gauge's second harmonic over that of a steady wave"
    hint = "Its troughs are sharp and its crests flat. Check the sign of its gain."
    return [Flag("inconsistent", measure, float(shown.real), _AS_IF_REVERSED - 1, hint)]


def velocimeter_flags(
    setup: FlowSetup,
    channels: Channels,
    waves: WaveResult,
    check: VelocimeterCheck,
    celerity: float,
) -> list[Flag]:
    name, omega = setup.measuring("velocity_x")[0], 2 * np.pi / waves.main_period
    hidden = 0.0 if waves.precedes_reflection else setup.unmeasured_reflection
    if waves.separation:  # one that the velocimeter helped to find is left out of the check
        hidden = waves.separation.reflection * (name in waves.sensors)
    flags = flag_above(
        "inconsistent",
        "The velocimeter's difference from theory, over the theory,",
        abs(check.ratio * np.exp(1j * omega * check.lag) - 1),
        _VELOCIMETER_ALLOWANCE + 3 * hidden + 3 * setup.gain_sd[name],
        f"It reads {check.ratio:.2f} times as much, {1e3 * check.lag:.0f} ms later. Check its unit, "
        "sign, x and z.",
    )
    if channels.conditioning[name].zero_source not in ("none", "tare"):
        return flags
    theory = check.theory.values
    allowance = max(_SLOWEST_CURRENT, _STREAMING * np.sqrt(2) * theory.std())
    allowance += _undeclared_return_flow(setup, waves.height, celerity)
    return flags + current_flags(
        setup, float(check.measured.values.mean()), theory.mean(), allowance
    )


def current_flags(
    setup: FlowSetup, measured: float, expected: float, allowance: float = _SLOWEST_CURRENT
) -> list[Flag]:
    return flag_above(
        "inconsistent",
        "The velocimeter's mean (m/s) less the current that the settings give",
        abs(measured - expected),
        allowance + _SHEAR * abs(setup.current),
        f"Its mean is {measured:.3f} m/s. Check water.current.",
    )
