"""Summarize: each run's dimensionless numbers, and the campaign's tables."""

from pathlib import Path

from flumeforce.analysis.summary.run import summarize
from flumeforce.files import write_table
from flumeforce.store import sleeves
from flumeforce.store.pooled import write_pooled
from flumeforce.store.results import CampaignResults, RunResult, Workspace
from flumeforce.store.results_file import write_results
from flumeforce.store.stage_output import StageOutput
from flumeforce.store.summary import encode_summary


def reduce(result: RunResult) -> StageOutput:
    experiment, fit = result.experiment, result.fit
    summary = summarize(experiment, fit)
    flags = [*result.flags, *summary.flags]
    return encode_summary(summary, experiment, fit.judged(flags), result.methods.judged(flags))


def publish_campaign(results: CampaignResults, workspace: Workspace) -> list[Path]:
    paths = [write_results(results, workspace), *write_pooled(results, workspace)]
    if rows := [row for run in results.runs for row in run.sleeve_rows]:
        paths.append(write_table(workspace.processed / "sleeves.csv", rows, sleeves.COLUMNS))
    return paths
