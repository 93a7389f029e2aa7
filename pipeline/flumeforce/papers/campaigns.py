"""A paper's campaigns, simulated where their records are missing and reduced like any other."""

from functools import partial
from pathlib import Path

from flumeforce.campaign.loading import Campaign, load_campaign
from flumeforce.campaign.toml_file import read_text
from flumeforce.errors import CampaignError
from flumeforce.files import write_atomically
from flumeforce.runner.process import process
from flumeforce.store.results import RunResult

# In a wheel, and in a checkout.
_SHIPPED = (Path(__file__).with_name("settings"), Path(__file__).parents[3] / "raw_data")
_SETTINGS = ("campaign.toml", "runs.csv")


def reduce_campaigns(author: str, raw_data: Path, out: Path, jobs: int) -> list[RunResult]:
    """The runs of every campaign in `raw_data` whose name is `author` or `author`_something."""
    shipped = next(folder for folder in _SHIPPED if folder.is_dir())
    for source in shipped.glob(f"{author}*/*.*"):
        target = raw_data / source.parent.name / source.name
        if source.name in _SETTINGS and not target.exists():
            write_atomically(target, source.read_bytes())
    results = []
    for settings in sorted(
        [*raw_data.glob(f"{author}/campaign.toml"), *raw_data.glob(f"{author}_*/campaign.toml")]
    ):
        results += _reduced(load_campaign(settings.parent), out, jobs)
    return results


def comment_lines(runs: list[RunResult], heading: str) -> list[str]:
    """What follows "# `heading`:" in the campaign.toml of these runs."""
    start = f"# {heading}:"
    lines = [
        line.removeprefix(start).strip()
        for folder in sorted({result.run.folder for result in runs})
        for line in read_text(folder / "campaign.toml").splitlines()
        if line.startswith(start)
    ]
    return list(dict.fromkeys(lines))


def _reduced(campaign: Campaign, out: Path, jobs: int) -> list[RunResult]:
    reduce = partial(process, campaign, out, until="summarize", jobs=jobs)
    try:
        return reduce(simulate=True).results.runs
    except CampaignError:  # a run that cannot be simulated then fails alone, for lack of its record
        return reduce().results.runs
