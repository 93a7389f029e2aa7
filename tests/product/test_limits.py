"""What is too large is refused before the work."""

import os
import shutil

import pytest

from commands import ROOT, edit, small_demo
from flumeforce.campaign.loading import load_campaign
from flumeforce.design.settings import load_design
from flumeforce.diffraction import piles
from flumeforce.errors import AnalysisError, CampaignError
from flumeforce.readers.limits import MOST_BYTES
from flumeforce.runner.process import process
from flumeforce.simulation.records import simulate_campaign


@pytest.fixture
def folder(tmp_path):
    return small_demo(tmp_path / "pile", runs=1)


@pytest.mark.skipif(os.name == "nt", reason="needs sparse files")
def test_an_oversized_record_is_not_hashed(tmp_path, folder):
    os.truncate(folder / "records/T10_H02.csv", MOST_BYTES + 1)
    (result,) = process(load_campaign(folder), tmp_path, until="ingest").failed
    assert "larger than the limit" in result.error
    assert result.source_hashes["records/T10_H02.csv"].startswith("unreadable")


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("duration = 24", "duration = 1e9", "simulation.duration"),
        ("sample_rate = 50", "sample_rate = 1e300", "simulation.sample_rate"),
        ("duration = 24", "duration = 24\nvariation = 0.1\ntiming_error = -1e12", "delays"),
    ],
)
def test_an_endless_simulation(folder, old, new, named):
    edit(folder / "campaign.toml", old, new)
    with pytest.raises(CampaignError, match=named):
        simulate_campaign(load_campaign(folder))


def test_simulated_lengths_count_in_total(folder):
    shutil.rmtree(folder / "records")
    edit(folder / "campaign.toml", "duration = 24", "duration = 1e5")
    rows = "".join(f"records/{i}.csv,1,0.1\n" for i in range(100))
    (folder / "runs.csv").write_text(f"file,simulation.period,simulation.height\n{rows}")
    with pytest.raises(CampaignError, match="split the campaign"):
        simulate_campaign(load_campaign(folder))
    assert not (folder / "records").exists()


@pytest.mark.parametrize(
    ("name", "added", "times", "limit"),
    [
        ("runs.csv", "a,records/a.csv\n", 10_000, "10000 runs"),
        ("runs.csv", "\n", 2**21, "10000 runs"),
        ("campaign.toml", '[[figures]]\nx = "KC"\ny = "CD"\n', 201, "200"),
    ],
)
def test_endless_settings(folder, name, added, times, limit):
    (folder / name).write_text((folder / name).read_text() + added * times)
    with pytest.raises(CampaignError, match=f"the limit is {limit}"):
        load_campaign(folder)


def test_the_columns_of_the_table_of_runs(folder):
    edit(folder / "runs.csv", "\n", "".join(f",label{i}" for i in range(1024)) + "\n")
    with pytest.raises(CampaignError, match="the limit is 1024"):
        load_campaign(folder)


@pytest.mark.parametrize("line", ["lowpass = 1e-9", "natural_frequency = 1e-9\ndamping = 0.1"])
def test_a_filter_slower_than_the_record(tmp_path, folder, line):
    edit(folder / "campaign.toml", "gain = 0.1", f"{line}\ngain = 0.1")
    (result,) = process(load_campaign(folder), tmp_path, until="ingest").failed
    assert f"channels.load.{line.split()[0]} is 1e-09 Hz" in result.error


def test_the_piles_of_an_array(folder):
    centres = [[i, 0] for i in range(200)]
    edit(folder / "campaign.toml", '"cylinder"', f'"array"\ncentres = {centres}')
    assert len(load_campaign(folder).settings.body.centres) == 200
    edit(folder / "campaign.toml", "[[0, 0]", "[[0, 0], [0, 1]")
    with pytest.raises(CampaignError, match="body.centres lists more than 200"):
        load_campaign(folder)


def test_the_parts_of_a_design(tmp_path):
    piles = "".join(f"[[piles]]\ndiameter = 1\nx = {3 * i}\n" for i in range(1000))
    (file := tmp_path / "d.toml").write_text((ROOT / "examples/pile.toml").read_text() + piles)
    with pytest.raises(CampaignError, match="the limit is 1000"):
        load_design(file)


def test_many_close_piles_are_refused_before_they_are_solved(monkeypatch):
    solve, counts = piles._solve, set()
    monkeypatch.setattr(piles, "_solve", lambda p, *rest: counts.add(p.size) or solve(p, *rest))
    with pytest.raises(AnalysisError, match="200 piles .* too close"):
        piles.array_force_coefficients([(0.0301 * i, 0) for i in range(200)], 0.015, 2.0)
    assert max(counts) < 10
    assert (
        piles.array_force_coefficients([(0.1 * i, 0) for i in range(30)], 0.015, 2.0)[0].size == 30
    )
