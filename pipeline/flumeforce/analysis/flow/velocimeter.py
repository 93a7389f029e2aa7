"""A velocimeter against theory at its own place."""

from dataclasses import replace
from functools import partial

import numpy as np

from flumeforce.analysis.flow.history import FlowHistory
from flumeforce.analysis.results.channels import Channels
from flumeforce.analysis.results.flow import VelocimeterCheck
from flumeforce.analysis.results.waves import WaveResult
from flumeforce.analysis.setup import FlowSetup
from flumeforce.fitting.least_squares import fit_load
from flumeforce.kinematics.flow import motion_terms


def compare_with_theory(
    setup: FlowSetup,
    channels: Channels,
    waves: WaveResult,
    history: FlowHistory,
    wave_number: float,
) -> VelocimeterCheck:
    name, omega = setup.measuring("velocity_x")[0], 2 * np.pi / waves.main_period
    measured, travel = waves.cut(channels.signals[name]), setup.x[name] * wave_number / omega
    on_grid = history.evaluate(partial(motion_terms, z=setup.level_of(name), names=("u", "du_dt")))
    theory = history.sample(on_grid, replace(measured, start=measured.start - travel))
    # u(t - τ) is close to u cos ωτ - (du/dt) sin ωτ / ω.
    fit = fit_load(theory, measured.values)
    along, across = fit.coefficients["u"], -omega * fit.coefficients["du_dt"]
    return VelocimeterCheck(
        np.hypot(along, across),
        np.arctan2(across, along) / omega,
        float(1 - np.var(measured.values - theory["u"]) / np.var(measured.values)),
        measured,
        measured.with_values(theory["u"]),
    )
