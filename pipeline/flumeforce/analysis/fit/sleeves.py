"""Force sleeves: short lengths of one pile, each with a load of its own."""

from dataclasses import replace
from functools import partial

import numpy as np

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.fit.channel_fit import fit_channel
from flumeforce.analysis.fit.flow_errors import FlowErrors
from flumeforce.analysis.fit.morison import checked
from flumeforce.analysis.flow.sampled import with_sampled_motion
from flumeforce.analysis.kinds.kind import cycle_flags
from flumeforce.analysis.results.fit import FitResult, SleeveFit
from flumeforce.analysis.summary.numbers import flow_numbers
from flumeforce.analysis.summary.plausibility import implausible_flags
from flumeforce.analysis.waves.window import fault_flags
from flumeforce.errors import AnalysisError
from flumeforce.kinematics.flow import motion_terms


def with_sleeves(fit: FitResult, experiment: Experiment, errors: FlowErrors) -> FitResult:
    """A sleeve that fails or is flagged leaves a note, and does not spoil the others."""
    found, notes = [], []
    for name in experiment.setup.sleeves:
        try:
            found.append(sleeve := _fit_sleeve(_seen_from(experiment, name), errors, name))
        except AnalysisError as problem:
            notes.append(f'Sleeve "{name}" has no result: {problem}')
            continue
        if raised := dict.fromkeys(flag.name for flag in sleeve.flags):
            notes.append(f'Sleeve "{name}" is flagged {", ".join(raised)}.')
    return replace(fit, sleeves=tuple(found), notes=(*fit.notes, *notes))


def _seen_from(experiment: Experiment, name: str) -> Experiment:
    """With that sleeve for the body, and u_max at its level."""
    body, waves, history = experiment.setup.sleeves[name], experiment.waves, experiment.history
    setup = replace(experiment.setup, body=body, inline_load=name, rod=None)
    channels = replace(experiment.channels, companions={})
    if history.is_one_cycle:
        u = history.evaluate(partial(motion_terms, z=setup.reference_level, names=("u",)))["u"]
        flow = replace(experiment.flow, u_max=float(np.abs(u).max()))
    else:
        flow = with_sampled_motion(experiment.flow, setup, channels, waves, history)
    return Experiment(setup, channels, waves, flow)


def _fit_sleeve(local: Experiment, errors: FlowErrors, name: str) -> SleeveFit:
    fit = checked(local, errors, fit_channel(local, name), is_inline=True)
    numbers = flow_numbers(local, fit)
    flags = [*fit.flags, *implausible_flags(local, fit, numbers)]
    flags += cycle_flags(local.setup, local.channels, local.waves.count)
    others = set(local.setup.load_channels) - {name}
    flags += fault_flags((f for f in local.channels.faults if f.channel not in others), local.waves)
    assert fit.inline
    coefficients = fit.inline.judged(flags).coefficients
    return SleeveFit(
        name,
        local.setup.level_of(name),
        numbers.keulegan_carpenter,
        numbers.reynolds,
        coefficients["drag"],
        coefficients["inertia"],
        fit.inline.r_squared,
        tuple(flags),
    )
