"""One runner for every stage: what is stale, who does it, and where the tables go."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from pathlib import Path

from filelock import FileLock, Timeout

from flumeforce.campaign.loading import Campaign, Run
from flumeforce.campaign.mistakes import suggestion
from flumeforce.campaign.settings.selection import selected_values
from flumeforce.errors import CampaignError
from flumeforce.files import PARTIAL_SUFFIX, write_atomically, write_table
from flumeforce.runner.keys import code_digest, digest
from flumeforce.runner.ledger import Ledger, stamps
from flumeforce.runner.worker import Job, run_jobs
from flumeforce.stages.table import STAGE_NAMES, STAGES, Stage
from flumeforce.store.results import CampaignResults, RunResult, Workspace
from flumeforce.versions import library_versions


class Progress:
    """Told how the work goes. This one says nothing."""

    def update(self, activity: str, done: int, total: int) -> None: ...

    def say(self, message: str) -> None: ...


@dataclass(frozen=True)
class Outcome:
    results: CampaignResults
    workspace: Workspace
    table: Path  # results.csv, or the last stage's table if that came sooner
    redone: dict[str, list[str]]  # the names of the runs that each stage worked on

    @property
    def failed(self) -> list[RunResult]:
        """The runs that failed, other than those that the user had excluded."""
        return [r for r in self.results.runs if r.error and not r.run.exclusion]


def process(
    campaign: Campaign,
    out: Path,
    *,
    until: str = STAGE_NAMES[-1],
    jobs: int = 1,
    progress: Progress | None = None,
) -> Outcome:
    """Bring every run of `campaign` up to date as far as the stage `until`."""
    if until not in STAGE_NAMES:
        raise CampaignError(f'There is no stage "{until}". {suggestion(until, STAGE_NAMES)}')
    stages = STAGES[: STAGE_NAMES.index(until) + 1]
    workspace, progress = Workspace(out.absolute(), campaign.name), progress or Progress()
    try:
        with _exclusive(workspace, progress):
            ledger = Ledger(workspace)
            try:
                return _process(campaign, workspace, stages, ledger, jobs, progress)
            finally:
                ledger.save()
    except OSError as problem:
        raise CampaignError(
            f"{problem.filename or workspace.out} cannot be written: {problem.strerror or problem}."
            " Free some space, close any program that holds it, or choose another --out. "
            "The next run goes on from here."
        ) from None


def _process(
    campaign: Campaign,
    workspace: Workspace,
    stages: tuple[Stage, ...],
    ledger: Ledger,
    workers: int,
    progress: Progress,
) -> Outcome:
    stems = ["", *(run.stem for run in campaign.runs)]
    ledger.keep_only({f"{name}/{stem}" for name in STAGE_NAMES for stem in stems})
    _sweep(campaign, workspace)
    sources = ledger.source_hashes(r.folder / file for r in campaign.runs for file in r.sources)
    planned = [_plan(run, workspace, stages, ledger, sources) for run in campaign.runs]
    pending = [job for job in planned if job.stages]
    show = partial(progress.update, "Reducing runs", total=len(pending))
    for done, (job, entries) in enumerate(run_jobs(pending, workers, partial(show, 0)), start=1):
        for name, entry in entries.items():
            ledger.record(f"{name}/{job.result.run.stem}", entry)
        merged = job.result.entries | entries
        job.result.entries = {name: merged[name] for name in STAGE_NAMES if name in merged}
        show(done)

    results = CampaignResults(campaign, [job.result for job in planned])
    for count, stage in enumerate(stages, start=1):
        # Each table shows the runs as they stood after its stage, however far this call went.
        so_far = [
            RunResult(
                r.run, workspace, {n: r.entries[n] for n in STAGE_NAMES[:count]}, r.source_hashes
            )
            for r in results.runs
        ]
        if stage.publishes_campaign:
            _publish_campaign(stage, CampaignResults(campaign, so_far), workspace, ledger, progress)
        rows = [r.row_of(stage.name) | {"simulated": r.simulated} for r in so_far]
        write_table(workspace.processed / f"{stage.name}.csv", rows)
    # For the Makefile, which cannot read runs.csv to learn of records outside the campaign.
    write_atomically(workspace.processed / ".inputs", b"\0".join(sorted(map(os.fsencode, sources))))

    summarized = "summarize" in STAGE_NAMES[: len(stages)]
    table = workspace.processed / ("results.csv" if summarized else f"{stages[-1].name}.csv")
    redone = {s.name: [job.result.run.name for job in pending if s in job.stages] for s in stages}
    return Outcome(results, workspace, table, redone)


def _plan(
    run: Run,
    workspace: Workspace,
    stages: tuple[Stage, ...],
    ledger: Ledger,
    sources: dict[Path, str],
) -> Job:
    hashes = {file: sources[run.folder / file] for file in run.sources}
    result, settings = RunResult(run, workspace, {}, hashes), {}
    key, keys, stale, broken = digest(run.name, hashes, library_versions()), {}, [], False
    for stage in stages:
        own = settings[stage.name] = selected_values(run.settings, stage.settings)
        labels = run.labels if stage is STAGES[-1] else None
        key = keys[stage.name] = digest(key, code_digest(stage.module), own, labels)
        entry = ledger.fresh(f"{stage.name}/{run.stem}", key)
        # What followed a failure must be done again when the failed stage is.
        broken = broken or (entry is None and ledger.has_failed(f"{stage.name}/{run.stem}"))
        if entry is None or broken:
            stale.append(stage)
        else:
            result.entries[stage.name] = entry
    return Job(result, tuple(stale), keys, settings)


def _publish_campaign(
    stage: Stage, results: CampaignResults, workspace: Workspace, ledger: Ledger, progress: Progress
) -> None:
    settings = results.campaign.settings
    key = digest(
        [(r.entries[stage.name]["key"], r.error, r.run.labels) for r in results.runs],
        settings.fit.joint_by,
        None if stage.reduces else (settings.figures, settings.title, results.campaign.warnings),
    )
    # The index of all reports is shared with other campaigns, so the ledger cannot vouch for it.
    unlisted = stage is STAGES[-1] and not (workspace.reports.parent / "index.html").exists()
    if unlisted or ledger.fresh(f"{stage.name}/", key) is None:
        progress.update(stage.summary.rstrip("."), 0, 1)
        paths = import_module(stage.module).publish_campaign(results, workspace)
        ledger.record(f"{stage.name}/", {"key": key, "files": stamps(paths, workspace)})


def _sweep(campaign: Campaign, workspace: Workspace) -> None:
    """Delete what an interruption left behind, and the files of runs that are gone."""
    for folder in (workspace.processed, workspace.reports):
        for leftover in folder.rglob(f".*{PARTIAL_SUFFIX}"):
            leftover.unlink(missing_ok=True)
    stems = {run.stem for run in campaign.runs}
    for name in STAGE_NAMES:
        for path in (workspace.processed / name).glob("*.h5"):
            if path.stem not in stems:
                path.unlink()


@contextmanager
def _exclusive(workspace: Workspace, progress: Progress) -> Iterator[None]:
    workspace.processed.mkdir(parents=True, exist_ok=True)
    lock = FileLock(workspace.processed / ".lock")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        progress.say(f"Waiting for another flumeforce to finish with {workspace.processed}.")
        lock.acquire()
    try:
        yield
    finally:
        lock.release()
