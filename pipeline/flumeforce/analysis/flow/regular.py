"""The flow at the body in regular waves, by the chosen theory."""

from dataclasses import replace

import numpy as np

from flumeforce.analysis.flags import Flag
from flumeforce.analysis.flow.history import PeriodicHistory
from flumeforce.analysis.flow.wave_field import solve_incident, wave_field
from flumeforce.analysis.results.flow import FlowCycle, FlowResult, WaveField
from flumeforce.analysis.results.waves import WaveResult
from flumeforce.analysis.setup import FlowSetup
from flumeforce.arrays import Array
from flumeforce.kinematics.dispersion import group_velocity
from flumeforce.kinematics.flow import RegularFlow, cycle_phases, motion_at


def regular_flow(setup: FlowSetup, waves: WaveResult) -> tuple[FlowResult, PeriodicHistory]:
    wave, excess = solve_incident(setup, waves)
    flags = []
    if excess:
        measure = f"For the theory {wave.theory}, {excess.measure}"
        flags.append(Flag("theory_invalid", measure, excess.value, excess.limit))
    field = wave_field(setup, waves, wave)
    history = periodic_history(setup, waves, field)
    motion = motion_at(replace(history.flow, stretching="none"), setup.reference_level)
    return FlowResult(
        setup.current,
        np.abs(motion.u).max(),
        np.abs(motion.w).max(),
        wave.theory,
        wave.wave_number,
        return_current=wave.current - setup.current if setup.return_current else np.nan,
        field=field,
        cycle=FlowCycle(history.flow.phase, history.flow.elevation, *motion),
        flags=tuple(flags),
    ), history


def flow_of(setup: FlowSetup, field: WaveField, phase: Array) -> RegularFlow:
    """At the `phase` (rad) of the incident wave at the body."""
    stretching = setup.stretching_of(field.wave)
    return RegularFlow(field.wave, phase, field.trains, stretching, setup.total_acceleration)


def periodic_history(setup: FlowSetup, waves: WaveResult, field: WaveField) -> PeriodicHistory:
    assert waves.carrier
    wave = field.wave
    speed = group_velocity(wave.wave_number, setup.depth, gravity=setup.gravity) + setup.current
    at_body = waves.carrier.moved(
        phase=field.lead, travel_time=float(-setup.x[waves.gauge] / speed)
    )
    flow = flow_of(setup, field, cycle_phases())
    return PeriodicHistory(flow, at_body, field.lead / wave.angular_frequency)
