"""The analysis of one run, from its records to its flags."""

from dataclasses import replace

from flumeforce.analysis.channels import Channels, Records
from flumeforce.analysis.checks.check import run_checks
from flumeforce.analysis.checks.table import CHECKS, NOTES
from flumeforce.analysis.coefficient import Coefficient
from flumeforce.analysis.conditioning import condition, in_tare_run
from flumeforce.analysis.fit.loads import fit_loads
from flumeforce.analysis.methods import other_methods
from flumeforce.analysis.run import STAGE_RESULTS, RunAnalysis
from flumeforce.analysis.setup import Setup
from flumeforce.analysis.sleeves import with_sleeves
from flumeforce.analysis.summary import summarize
from flumeforce.analysis.uncertainty.coefficients import judged, with_coefficients

STAGES = tuple(STAGE_RESULTS)


def analyse(records: Records | RunAnalysis, setup: Setup, until: str = "summarize") -> RunAnalysis:
    """Take calibrated `records` through the stage `until`, or resume an earlier analysis of them."""
    if isinstance(records, Records):
        records = RunAnalysis(setup, condition(records, setup))
    run = records.altered(setup=setup, channels=records.channels.described_by(setup.channels))
    due = STAGES[len(run.flags) : STAGES.index(until) + 1]
    if "waves" in due:
        run.window = run.kind.window(run.channels, setup)
        _check(run, "waves")
    if "kinematics" in due:
        run.flow = run.kind.flow(run.channels, run.window, setup)
        _check(run, "kinematics")
    if "fit" in due:
        run.tare_runs = _tare_runs(run.channels, setup)
        run.fit = with_coefficients(run, fit_loads(run))
        run.fit = with_sleeves(run)
        _check(run, "fit")
    if "separate" in due:
        run.methods = other_methods(run)
        _check(run, "separate")
    if "summarize" in due:
        run.summary = summarize(run)
        _check(run, "summarize")
    return run


def final_coefficients(run: RunAnalysis) -> dict[str, Coefficient]:
    """Of a finished run, by column, trusted no further than all its flags allow."""
    return judged({**run.fit.coefficients, **run.methods.coefficients}, run.all_flags)


def _check(run: RunAnalysis, stage: str) -> None:
    run_checks(CHECKS.get(stage, ()), run, stage)
    run.notes[stage] = list(NOTES[stage](run)) if stage in NOTES else []


def _tare_runs(channels: Channels, setup: Setup) -> dict[str, RunAnalysis]:
    """Other records of the same rig, each with a window of its own."""
    setup, runs = replace(setup, analysis=setup.analysis.model_copy(update={"window": None})), {}
    for key, others in channels.tare_runs.items():
        with in_tare_run(key):
            runs[key] = analyse(RunAnalysis(setup, others), setup, until="kinematics")
    return runs
