"""Running a campaign from Python."""

from pathlib import Path

import pandas as pd

from flumeforce.campaign.loading import load_campaign
from flumeforce.stages.runner import process


def run_campaign(
    path: str | Path, out: str | Path = ".", *, until: str = "report", jobs: int = 1
) -> pd.DataFrame:
    """Reduce the campaign in the folder `path`, and return its results, a row per run.

    Writes `out`/processed and `out`/reports. A bad run is a row whose status is "failed"; a bad
    campaign raises `FlumeforceError`. `until="summarize"` leaves out the figures and the report.
    """
    campaign = load_campaign(path)
    outcome = process(campaign, Path(out), until=until, jobs=jobs)
    text = dict.fromkeys(["run", "status", "message", "flags"], str)
    results = pd.read_csv(outcome.table, dtype=text, keep_default_na=False, na_values=[""])
    return results.fillna({"message": "", "flags": ""})
