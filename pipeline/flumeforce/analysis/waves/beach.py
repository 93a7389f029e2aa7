"""When the first reflection from the beach is back."""

import numpy as np

from flumeforce.analysis.setup import WaveSetup
from flumeforce.kinematics.dispersion import group_velocity
from flumeforce.signals.harmonics import SAMPLES_FOR_PHASE, cycle_amplitudes
from flumeforce.signals.series import Signal

_FRONT = 0.05  # of the waves' amplitude; the reflection of anything lower is negligible


def reflection_returns(setup: WaveSetup, name: str, gauge: Signal, period: float) -> float | None:
    """The time (s) at which it reaches the body, or the gauge `name` if that comes first.

    None if there is no beach, or if the record does not show the first waves arriving.
    """
    if setup.beach is None or (front := _front(gauge, period)) is None:
        return None
    places = [setup.x[other] for other in setup.wave_gauges] + [0.0] * bool(setup.body)
    there = travel_time(setup, period, setup.beach - setup.x[name], 1)
    return front + there + travel_time(setup, period, setup.beach - max(places), -1)


def travel_time(setup: WaveSetup, period: float, distance: float, direction: int) -> float:
    """Of the waves' energy (s); `direction` is -1 on the way back."""
    k = setup.linear_wave_number(period, direction=direction)
    speed = group_velocity(k, setup.depth, gravity=setup.gravity) + direction * setup.current
    return float(distance / speed)


def _front(gauge: Signal, period: float) -> float | None:
    coarse = gauge.coarsened(SAMPLES_FOR_PHASE / period)
    centres = np.arange(coarse.start + period / 2, coarse.end - period / 2, period / 8)
    if not centres.size:
        return None
    turn = 2 * np.pi / period
    values = coarse.values - coarse.values.mean()
    envelope = np.abs(cycle_amplitudes(turn * coarse.times, values, turn * centres))
    first = int(np.argmax(envelope > _FRONT * envelope.max()))
    return float(centres[first]) if first else None
