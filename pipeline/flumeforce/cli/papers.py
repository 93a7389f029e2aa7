"""`papers`."""

from importlib import import_module
from pathlib import Path
from typing import Annotated

import typer

from flumeforce.cli.pipeline import Jobs, Out, worker_count
from flumeforce.errors import CampaignError
from flumeforce.papers.authors import AUTHORS


def register(app: typer.Typer) -> None:
    app.command()(papers)


def papers(
    authors: Annotated[
        list[str] | None, typer.Argument(help=f"Any of: {', '.join(AUTHORS)}.")
    ] = None,
    out: Out = Path(),
    raw_data: Annotated[
        Path | None, typer.Option(help="The campaigns. [default: OUT/raw_data]")
    ] = None,
    jobs: Jobs = None,
) -> None:
    """Regenerate the papers' figures and tables. Missing records are simulated."""
    from flumeforce.papers.campaigns import reduce_campaigns
    from flumeforce.papers.paper import Paper

    raw_data, failed = raw_data or out / "raw_data", False
    for author in authors or AUTHORS:
        if author not in AUTHORS:
            raise CampaignError(f'There is no paper "{author}". Choose from: {", ".join(AUTHORS)}.')
        module = import_module(f"flumeforce.papers.{author}.page")
        runs = reduce_campaigns(author, raw_data, out, worker_count(jobs))
        for result in runs:
            if result.error:
                failed = True
                typer.echo(f'run "{result.run.name}" failed: {result.error}', err=True)
        paper = Paper(out / "reports" / "papers" / author, raw_data / "digitised" / author, runs)
        module.draw(paper)
        print(f"{author}: {len(paper.figures)} figures, {paper.write(module.TITLE)}")
    raise typer.Exit(1 if failed else 0)
