"""The uncertainties that the user declares, as they bear on one load."""

from collections.abc import Sequence

import numpy as np

from flumeforce.analysis.experiment import Experiment

DEFAULT_TIMING_SD = 0.002  # s; about what unmatched amplifiers and gauges differ by


def timing_sd(experiment: Experiment, load: str) -> tuple[float, bool]:
    """The uncertainty (s) of the load's timing against the flow's, and whether it was declared."""
    setup = experiment.setup
    own, others = setup.delay_sd[load], [setup.delay_sd[name] for name in flow_channels(experiment)]
    if own is None and all(sd is None for sd in others):
        return DEFAULT_TIMING_SD, False
    shared = np.linalg.norm([sd or 0.0 for sd in others]) / len(others)
    return float(np.hypot(own or 0.0, shared)), True


def flow_channels(experiment: Experiment) -> Sequence[str]:
    """The channels from which the flow is worked out."""
    setup = experiment.setup
    return (
        setup.measuring("velocity_x")[:1] if setup.measured_kinematics else experiment.waves.sensors
    )


def position_sd(experiment: Experiment) -> float:
    """The uncertainty (m) of where the flow was measured; 0 for a line, which has its own terms."""
    name, *others = flow_channels(experiment)
    return 0.0 if others else experiment.setup.x_sd[name]


def gain_sd(experiment: Experiment, channel: str) -> float:
    """The relative uncertainty of a channel's gain: as declared, and from its calibration."""
    calibration = experiment.channels.calibration_sd.get(channel, 0.0)
    return float(np.hypot(experiment.setup.gain_sd[channel], calibration))


def flow_gain_sd(experiment: Experiment) -> float:
    """As `position_sd`, for the gain."""
    name, *others = flow_channels(experiment)
    return 0.0 if others else gain_sd(experiment, name)


def area_sd(experiment: Experiment) -> float:
    """The relative uncertainty that the diameter gives the body's area."""
    body = experiment.body
    return body.area_exponent * experiment.setup.diameter_sd / body.diameter
