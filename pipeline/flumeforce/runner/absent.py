"""Records that cannot be found, as when they are archived. That never costs their stored results."""

import os
from dataclasses import replace
from pathlib import Path

from flumeforce.campaign.folder import run_table_of
from flumeforce.campaign.loading import Campaign, Run, file_stem
from flumeforce.errors import CampaignError
from flumeforce.runner.ledger import Ledger
from flumeforce.runner.origin import campaign_sources
from flumeforce.stages.table import STAGE_NAMES
from flumeforce.store.results import Workspace


def absent_files(run: Run) -> list[str]:
    return [file for file in run.sources if not _is_at_hand(run.folder / file)]


def require_a_record(campaign: Campaign) -> None:
    records = [
        run.folder / run.file_of(name) for run in campaign.runs for name in run.settings.channels
    ]
    if not any(map(_is_at_hand, records)):
        raise CampaignError(
            f"No record of {campaign.name} can be found: {records[0]} cannot be opened"
            f"{', nor can the others' * (len(set(records)) > 1)}. Put them back, or check their "
            "paths. Nothing was changed."
        )


def has_results(run: Run, workspace: Workspace) -> bool:
    return any(workspace.stage_file(stage, run).exists() for stage in STAGE_NAMES)


def with_absent_runs(campaign: Campaign, workspace: Workspace, ledger: Ledger) -> Campaign:
    """Where no table lists the runs, one whose record is gone is known only by its results."""
    if run_table_of(campaign.folder):
        return campaign
    names, earlier = {run.name for run in campaign.runs}, ledger.earlier_hashes()
    gone = [
        replace(campaign.runs[0], name=p.stem, stem=file_stem(p.stem), file=f"records/{p.name}")
        for p in earlier
        if p.parent == campaign.folder / "records" and p.stem not in names and not _is_at_hand(p)
    ]
    if not (gone := [run for run in gone if has_results(run, workspace)]):
        return campaign
    present = set(ledger.source_hashes(campaign_sources(campaign)).values())
    gone = [run for run in gone if earlier[run.folder / run.file] not in present]  # not renamed
    return replace(campaign, runs=tuple(sorted([*campaign.runs, *gone], key=lambda run: run.file)))


def warning_of(run: Run, workspace: Workspace) -> str:
    return (
        f'{absent_files(run)[0]} cannot be found, so run "{run.name}" keeps its stored results. '
        + _cure(run, workspace)
    )


def refusal_of(run: Run, workspace: Workspace) -> CampaignError:
    return CampaignError(
        f'{absent_files(run)[0]} cannot be found, and the stored results of run "{run.name}" would '
        f"have to be made again from it, so no result was changed. {_cure(run, workspace)}"
    )


def _cure(run: Run, workspace: Workspace) -> str:
    return f"Put it back or, to give them up, delete processed/{workspace.name}/*/{run.stem}.h5."


def _is_at_hand(path: Path) -> bool:
    return os.path.exists(path) and os.access(path, os.R_OK)
