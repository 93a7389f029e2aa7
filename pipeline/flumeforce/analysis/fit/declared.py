"""The uncertainties that the user declares, as they bear on one load."""

from collections.abc import Iterable, Sequence

import numpy as np

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.setup import FitSetup

DEFAULT_TIMING_SD = 0.002  # s; about what unmatched amplifiers and gauges differ by


def flow_channels(setup: FitSetup) -> Sequence[str]:
    """The channels from which the flow is worked out."""
    return setup.measuring("velocity_x")[:1] if setup.measured_kinematics else setup.wave_gauges


def timing_sd(setup: FitSetup, load: str) -> tuple[float, bool]:
    """The uncertainty (s) of the load's timing against the flow's, and whether it was declared."""
    own = setup.sensor_errors[load].delay
    others = [setup.sensor_errors[name].delay for name in flow_channels(setup)]
    if own is None and all(sd is None for sd in others):
        return DEFAULT_TIMING_SD, False
    return float(np.hypot(own or 0.0, _sd_of_mean(others))), True


def position_sd(setup: FitSetup) -> float:
    """The uncertainty (m) of where the flow was measured."""
    return _sd_of_mean(setup.sensor_errors[name].x for name in flow_channels(setup))


def gain_sd(experiment: Experiment, channel: str) -> float:
    """The relative uncertainty of a channel's gain: as declared, and from its calibration."""
    calibration = experiment.channels.calibration_sd.get(channel, 0.0)
    return float(np.hypot(experiment.setup.sensor_errors[channel].gain, calibration))


def flow_gain_sd(experiment: Experiment) -> float:
    return _sd_of_mean(gain_sd(experiment, name) for name in flow_channels(experiment.setup))


def area_sd(experiment: Experiment) -> float:
    """The relative uncertainty that the diameter gives the body's area."""
    body = experiment.body
    return body.area_exponent * experiment.setup.diameter_sd / body.diameter


def _sd_of_mean(sds: Iterable[float | None]) -> float:
    each = [sd or 0.0 for sd in sds]
    return float(np.linalg.norm(each) / len(each))
