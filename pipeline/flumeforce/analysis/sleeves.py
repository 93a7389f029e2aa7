"""Force sleeves: short lengths of one pile, each with a load of its own."""

from dataclasses import replace
from functools import partial

import numpy as np

from flumeforce.analysis.checks.check import run_checks
from flumeforce.analysis.checks.table import CHECKS
from flumeforce.analysis.fit.loads import fit_morison_loads
from flumeforce.analysis.flow.spectral import with_sampled_motion
from flumeforce.analysis.results.loads import FitResult, SleeveFit
from flumeforce.analysis.results.summary import Summary
from flumeforce.analysis.run import RunAnalysis
from flumeforce.analysis.summary import flow_numbers
from flumeforce.analysis.uncertainty.coefficients import judged, with_coefficients
from flumeforce.analysis.uncertainty.measurands import FITS, MEASURANDS
from flumeforce.analysis.waves.span import untouched
from flumeforce.errors import AnalysisError
from flumeforce.kinematics.flow import motion_terms

_OF_A_SLEEVE = [measurand for measurand in MEASURANDS if measurand.estimate is FITS["inline"]]


def with_sleeves(run: RunAnalysis) -> FitResult:
    """A sleeve that fails or is flagged leaves a note, and does not spoil the others."""
    sleeves, failed = [], {}
    for name in run.setup.sleeves if run.fit.inline and run.setup.kind.has_waves else ():
        try:
            sleeves.append(_fit_sleeve(_seen_from(run, name), name))
        except AnalysisError as problem:
            failed[name] = str(problem)
    return replace(run.fit, sleeves=tuple(sleeves), failed_sleeves=failed)


def _seen_from(run: RunAnalysis, name: str) -> RunAnalysis:
    """With that sleeve for the body and the only load, u_max at its level, and the waves it has."""
    kept = {key: c for key, c in run.setup.channels.items() if key == name or not c.is_load}
    setup = replace(
        run.setup, channels=kept, body=run.setup.sleeves[name], inline_load=name, rod=None
    )
    channels, history, window = run.channels.described_by(kept), run.history, run.window
    each, start, end = untouched(window.each, window.start, window.end, channels[name].missing)
    count = window.count - (window.each.start.size - each.start.size)
    window = replace(window, start=start, end=end, each=each, count=count)
    if history.is_one_cycle:
        u = history.evaluate(partial(motion_terms, z=setup.reference_level, names=("u",)))["u"]
        flow = replace(run.flow, u_max=float(np.abs(u).max()))
    else:
        flow = with_sampled_motion(run.flow, channels, window, setup)
    return run.altered(
        setup=setup, channels=channels, window=window, flow=flow, tare_runs={}, flags={}
    )


def _fit_sleeve(local: RunAnalysis, name: str) -> SleeveFit:
    local.fit = with_coefficients(local, fit_morison_loads(local), _OF_A_SLEEVE)
    local.summary = Summary(numbers := flow_numbers(local))
    for stage, checks in CHECKS.items():
        run_checks([check for check in checks if check.of_sleeves], local, stage)
    assert local.fit.inline
    drag, inertia = judged(local.fit.coefficients, local.all_flags).values()
    return SleeveFit(
        name,
        local.setup.level_of(name),
        numbers["KC"],
        numbers["Re"],
        drag,
        inertia,
        local.fit.inline.r_squared,
        tuple(local.all_flags),
    )
