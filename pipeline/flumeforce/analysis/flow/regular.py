"""A regular wave from the chosen theory, with its phase carried from the gauges to the body."""

from dataclasses import replace

import numpy as np

from flumeforce.analysis.flags import Flag
from flumeforce.analysis.flow.history import PeriodicHistory
from flumeforce.analysis.flow.reflection_source import reflection_passes_body
from flumeforce.analysis.results.flow import FlowCycle, FlowResult
from flumeforce.analysis.results.waves import WaveResult
from flumeforce.analysis.setup import FlowSetup
from flumeforce.errors import AnalysisError
from flumeforce.kinematics.dispersion import group_velocity
from flumeforce.kinematics.flow import RegularFlow, cycle_phases, motion_at
from flumeforce.kinematics.theories import Solution, solve_wave
from flumeforce.kinematics.wave import RegularWave


def regular_flow(setup: FlowSetup, waves: WaveResult) -> tuple[FlowResult, PeriodicHistory]:
    wave, excess = solve_regular(setup, waves)
    flags = []
    if excess:
        measure = f"For the theory {wave.theory}, {excess.measure}"
        flags.append(Flag("theory_invalid", measure, excess.value, excess.limit))
    history = periodic_history(setup, waves, wave)
    motion = motion_at(replace(history.flow, stretched=False), setup.reference_level)
    return FlowResult(
        setup.current,
        np.abs(motion.u).max(),
        np.abs(motion.w).max(),
        wave.theory,
        wave.wave_number,
        wave,
        FlowCycle(history.flow.phase, history.flow.elevation, *motion),
        flags=tuple(flags),
    ), history


def solve_regular(setup: FlowSetup, waves: WaveResult, gain: float = 1.0) -> Solution:
    """The wave that was measured, as if the gauges had read `gain` times higher."""
    wavelength = setup.wavelength
    if wavelength == "measured":
        if waves.celerity is None:
            raise AnalysisError(
                "no pair of gauges gives a wavelength. Check their x, and name two in "
                "analysis.pair."
            )
        wavelength = waves.celerity.wavelength
    problem = setup.wave_problem(gain * waves.height, waves.period)
    return solve_wave(replace(problem, wavelength=wavelength), setup.theory)


def periodic_history(setup: FlowSetup, waves: WaveResult, wave: RegularWave) -> PeriodicHistory:
    assert waves.carrier
    body, k, x = setup.body, wave.wave_number, setup.x[waves.gauge]
    speed = group_velocity(k, setup.depth, gravity=setup.gravity) + setup.current
    lead, reflection = k * x, 0j
    if parts := waves.separation:
        # The separation holds at the gauges; from there on the phase follows this theory's k.
        centre = np.mean([setup.x[name] for name in setup.wave_gauges])
        lead = parts.incident_phase + (k - parts.wave_number) * float(centre)
        if reflection_passes_body(setup, parts.reflection, wave.wavelength):
            reflection = parts.reflection * np.exp(1j * (parts.reflected_phase - lead))
    flow = RegularFlow(
        wave,
        cycle_phases(),
        reflection=complex(reflection),
        stretched=wave.deep and bool(body and body.spans_depth and body.feels_moving_surface),
        total_acceleration=setup.total_acceleration,
    )
    at_body = waves.carrier.moved(phase=lead, travel_time=float(-x / speed))
    return PeriodicHistory(flow, at_body, float(lead / wave.angular_frequency))
