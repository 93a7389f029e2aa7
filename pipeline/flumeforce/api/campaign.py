"""Running a campaign from Python."""

from pathlib import Path

import pandas as pd

from flumeforce.campaign.loading import load_campaign
from flumeforce.runner.process import process
from flumeforce.store.results_file import TEXT_COLUMNS


def run_campaign(
    path: str | Path, out: str | Path = ".", *, until: str = "report", jobs: int = 1
) -> pd.DataFrame:
    """Reduce a campaign, redoing only what has changed, as `flumeforce run` does.

    Parameters
    ----------
    path
        The folder that holds campaign.toml.
    out
        Where processed/ and reports/ are written.
    until
        The last stage. "summarize" leaves out the figures and the report.
    jobs
        How many runs are worked on at once.

    Returns
    -------
    results.csv, in SI, with a row per run. A bad run is a row whose status is "failed"; a bad
    campaign raises `FlumeforceError`.
    """
    outcome = process(load_campaign(path), Path(out), until=until, jobs=jobs)
    text = dict.fromkeys(TEXT_COLUMNS, str)
    results = pd.read_csv(outcome.table, dtype=text, keep_default_na=False, na_values=[""])
    return results.fillna(dict.fromkeys(TEXT_COLUMNS, ""))
