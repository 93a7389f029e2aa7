"""What `make` asks for besides a reduction: simulated records and the papers' pages."""

import shutil

import pytest

from commands import edit, small_demo
from flumeforce.campaign.loading import load_campaign
from flumeforce.files import write_atomically
from flumeforce.runner.paper_page import refresh_paper_page
from flumeforce.runner.process import process
from flumeforce.store.ownership import owning
from flumeforce.store.recognition import Maker


def update(folder, until="ingest"):
    return process(load_campaign(folder), folder.parent, until=until, simulate=True)


def as_measured(record):
    record.write_text(record.read_text().partition("\n")[2])


@pytest.fixture
def folder(tmp_path):
    return small_demo(tmp_path / "pile", runs=2)


def test_simulated_records_follow_the_recipe(folder):
    shutil.rmtree(folder / "records")
    assert not update(folder).failed
    assert update(folder).redone == {"ingest": []}
    (folder / "records/T10_H02.csv").unlink()
    assert not update(folder).failed
    edit(folder / "campaign.toml", "duration = 24", "duration = 25")
    assert len(update(folder).redone["ingest"]) == 2


def test_no_record_is_simulated_among_measured_ones(folder):
    as_measured(folder / "records/T10_H07.csv")
    (folder / "records/T10_H02.csv").unlink()
    assert [result.run.name for result in update(folder).failed] == ["T10_H02"]


def test_none_is_simulated_in_the_place_of_the_last_measured_one(folder):
    as_measured(record := folder / "records/T10_H07.csv")
    update(folder)
    record.unlink()
    for _ in range(2):
        assert [result.run.name for result in update(folder).failed] == ["T10_H07"]


def test_none_is_simulated_outside_the_campaign(folder):
    edit(folder / "runs.csv", "records/T10_H07.csv", "../drive/T10_H07.csv")
    assert len(update(folder).failed) == 1
    assert not (folder.parent / "drive").exists()


def test_a_papers_page_is_drawn_when_it_is_stale(tmp_path, folder):
    page, figures = tmp_path / "reports/papers/oh", ["fig01.png", "fig02.png"]

    def draw():
        with owning(page, Maker.PAPER) as owned:
            for name in ("index.html", *figures):
                write_atomically(page / name, name)
            owned.sweep()

    def was_stale():
        runs = update(folder, "summarize").results.runs
        return refresh_paper_page("oh", runs, tmp_path / "digitised", tmp_path, draw)

    assert (was_stale(), was_stale()) == (True, False)
    for change in (
        (page / "fig01.png").unlink,
        lambda: write_atomically(tmp_path / "digitised/fig01.csv", "x,y\n1,2\n"),
        lambda: edit(folder / "records/T10_H02.csv", "\n10,", "\n10.0,"),
        lambda: edit(folder / "campaign.toml", "[water]", "# Assumed: this\n[water]"),
    ):
        change()
        assert (was_stale(), was_stale()) == (True, False)
    (page / figures.pop()).write_text("damaged")
    assert was_stale()
    assert not (page / "fig02.png").exists()
