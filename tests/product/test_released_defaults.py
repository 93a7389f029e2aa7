"""A small campaign of each kind and rig, with default settings, gives what the release 0.2.0 gave.

defaults/ was written by the release ed46ff5, from simulated records.
"""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from flumeforce import run_campaign
from flumeforce.store.stage_file import read_stage_file
from stage_files import named_values

STORED = Path(__file__).parent / "defaults"
CAMPAIGNS = sorted(path.parent.name for path in STORED.glob("*/campaign.toml"))
VALUE, INTERVAL = 1e-9, 0.02


@pytest.fixture(scope="module", params=CAMPAIGNS)
def folders(request, tmp_path_factory):
    """The released output of one campaign, and today's."""
    out = tmp_path_factory.mktemp("reduced")
    run_campaign(STORED / request.param, out, until="summarize")
    return STORED / request.param / "processed", out / "processed" / request.param


def assert_same(name, new, old):
    """`new` and `old` are all the values of one file or row, by name."""
    if old[name].dtype.kind != "f":
        assert new[name].tolist() == old[name].tolist(), name
    elif end := re.search(r"(low|high)$", name) if "band_" not in name else None:
        low, high = (old[name[: end.start()] + side] for side in ("low", "high"))
        assert new[name] == approx(old[name], abs=INTERVAL * (high - low) / 2, nan_ok=True), name
    elif "budget/" in name or name.endswith("systematic_sd"):
        assert new[name] == approx(old[name], rel=INTERVAL, abs=2e-5, nan_ok=True), name
    else:
        size = np.abs(old[name][np.isfinite(old[name])]).max(initial=0.0)
        assert new[name] == approx(old[name], abs=VALUE * size + 1e-14, nan_ok=True), name


def test_every_stored_name_and_value_is_kept(folders):
    stored, fresh = folders
    files = [path.relative_to(stored) for path in stored.glob("*/*.h5")]
    assert len({file.parent for file in files}) == 6
    for file in files:
        old, new = named_values(stored / file), named_values(fresh / file)
        assert old.keys() - new.keys() == set(), file
        for name in old:
            assert_same(name, new, old)
        assert (
            read_stage_file(stored / file).signals.keys()
            == read_stage_file(fresh / file).signals.keys()
        )


def test_every_table_is_kept(folders):
    stored, fresh = folders
    for table in stored.glob("*.csv"):
        old, new = pd.read_csv(table).fillna(np.nan), pd.read_csv(fresh / table.name)
        assert set(old) - set(new) == set(), table.name
        for rows in zip(new.to_dict("records"), old.to_dict("records"), strict=True):
            cells = [{name: np.asarray(cell) for name, cell in row.items()} for row in rows]
            for name in old:
                assert_same(name, *cells)
