"""The stages of the analysis, from ingest to summarize, and the campaign's tables."""

from dataclasses import replace
from pathlib import Path

from flumeforce.analysis.chain import analyse
from flumeforce.analysis.channels import Records
from flumeforce.analysis.run import STAGE_RESULTS
from flumeforce.campaign.loading import Run
from flumeforce.campaign.records.reading import read_records
from flumeforce.files import write_table
from flumeforce.simulation.mark import is_simulated
from flumeforce.store import sleeves
from flumeforce.store.layout import output_of
from flumeforce.store.pooled import write_pooled
from flumeforce.store.results import CampaignResults, RunResult, Workspace
from flumeforce.store.results_file import write_results
from flumeforce.store.stage_output import StageOutput


def reduce(result: RunResult, stage: str) -> StageOutput:
    """Take the run through one more `stage`. Its result stays in memory for the next."""
    start = _records(result.run) if stage == "ingest" else result.analysis
    run = analyse(start, result.setup, until=stage)
    result.loaded[stage] = getattr(run, STAGE_RESULTS[stage])
    return output_of(run, stage)


def _records(run: Run) -> Records:
    records = read_records(run)
    return replace(records, simulated=any(is_simulated(run.folder / file) for file in run.sources))


def publish_campaign(results: CampaignResults, workspace: Workspace) -> list[Path]:
    paths = [write_results(results, workspace), *write_pooled(results, workspace)]
    if rows := [row for run in results.runs for row in run.sleeve_rows]:
        paths.append(write_table(workspace.processed / "sleeves.csv", rows, sleeves.COLUMNS))
    return paths
