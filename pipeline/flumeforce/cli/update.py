"""`update` and `clean`: what `make` and `make clean` run."""

import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from flumeforce.cli.pipeline import Jobs, Out, Until, worker_count
from flumeforce.errors import FlumeforceError


def register(app: typer.Typer) -> None:
    app.command()(update)
    app.command()(clean)


def update(
    campaigns: Annotated[list[Path] | None, typer.Argument(help="Campaign folders.")] = None,
    paper: Annotated[
        list[str] | None, typer.Option(help="An author, as in `papers`. May be repeated.")
    ] = None,
    out: Out = Path(),
    until: Until = "report",
    jobs: Jobs = None,
) -> None:
    """Bring several campaigns up to date, with their simulated records, and then papers.

    One that is unusable does not stop the others. The exit status is the worst, as in `run`.
    """
    workers = worker_count(jobs)
    statuses = [
        _status_of(path, partial(_campaign, path, out, until, workers)) for path in campaigns or ()
    ]
    statuses += [_status_of(name, partial(_paper, name, out, workers)) for name in paper or ()]
    if (index := out / "reports" / "index.html").exists() and until == "report":
        print(f"Reports: {index.absolute()}")
    raise typer.Exit(max(statuses, default=0))


def clean(out: Out = Path()) -> None:
    """Delete what flumeforce made in processed/ and reports/, and nothing else."""
    from flumeforce.cli.terminal import TerminalProgress
    from flumeforce.runner.folders import delete_output

    for path in delete_output(out, TerminalProgress()):
        print(f"{path} is not flumeforce's, and is kept.")


def _status_of(name: object, work: Callable[[], bool]) -> int:
    """`work` says whether any run failed."""
    try:
        return int(work())
    except (FlumeforceError, OSError) as problem:
        print(f"{name} is left out: {problem}", file=sys.stderr)
    except Exception:
        print(f"{name} is left out, after a fault in flumeforce:", file=sys.stderr)
        sys.excepthook(*sys.exc_info())
    return 2


def _campaign(folder: Path, out: Path, until: str, jobs: int) -> bool:
    from flumeforce.campaign.loading import load_campaign
    from flumeforce.cli.terminal import TerminalProgress, print_counts
    from flumeforce.runner.process import process

    campaign = load_campaign(folder)
    with TerminalProgress() as progress:
        outcome = process(campaign, out, until=until, jobs=jobs, progress=progress, simulate=True)
    print_counts(outcome, until)
    return bool(outcome.failed)


def _paper(author: str, out: Path, jobs: int) -> bool:
    from flumeforce.cli.papers import papers
    from flumeforce.papers.campaigns import reduce_campaigns
    from flumeforce.runner.paper_page import refresh_paper_page

    def draw() -> None:
        with suppress(typer.Exit):
            papers([author], out, jobs=jobs)

    runs = reduce_campaigns(author, out / "raw_data", out, jobs)
    if not refresh_paper_page(author, runs, out / "raw_data" / "digitised" / author, out, draw):
        print(f"{author}: the paper's page is up to date")
    return any(result.error for result in runs)
