"""Results outlive their records, and what a user has copied, linked or asked for stays."""

import errno
import json
import os
import shutil

import numpy as np
import pytest
import typer
from scipy.io import savemat

from commands import ROOT, edit, small_demo
from flumeforce.campaign.loading import load_campaign
from flumeforce.campaign.starter import start_campaign
from flumeforce.cli import papers, update
from flumeforce.errors import CampaignError, OwnershipError
from flumeforce.files import write_atomically
from flumeforce.runner import keys
from flumeforce.runner.folders import delete_output
from flumeforce.runner.process import process
from flumeforce.runner.progress import Progress
from flumeforce.stages.table import STAGES
from flumeforce.store import ownership
from flumeforce.store.recognition import Maker

AWAY = "records/T10_H07.csv"


def reduce(folder, until="waves"):
    return process(load_campaign(folder), folder.parent, until=until)


def stored(folder, ledger=False):
    paths = (folder.parent / "processed").rglob("*.*")
    return {p: p.read_bytes() for p in paths if ledger or p.name != ".ledger.json"}


@pytest.fixture(params=["listed", "unlisted"])
def folder(tmp_path, request):
    folder = small_demo(tmp_path / "pile", runs=2)
    if request.param == "unlisted":
        (folder / "runs.csv").unlink()
        text = (folder / "campaign.toml").read_text()
        (folder / "campaign.toml").write_text(text[: text.index("\n[simulation]")])
    reduce(folder)
    return folder


def test_with_no_record_nothing_changes(folder):
    before = stored(folder, ledger=True)
    (folder / "records").rename(folder.parent / "archive")
    with pytest.raises(CampaignError, match=r"No record of pile can be found|has no runs"):
        reduce(folder)
    assert stored(folder, ledger=True) == before


def test_a_run_goes_on_from_its_stored_results(folder):
    before = stored(folder)
    archived = (folder / AWAY).rename(folder.parent / "archived")
    for _ in range(2):
        outcome = reduce(folder)
        assert stored(folder) == before
        assert [result.run.name for result in outcome.failed] == ["T10_H07"]
        assert f"{AWAY} cannot be found" in outcome.results.campaign.warnings[-1]
    assert reduce(folder, "summarize").results.rows[1]["CM"] == pytest.approx(1.8, rel=0.02)
    archived.rename(folder / AWAY)
    outcome = reduce(folder)
    assert (outcome.failed, outcome.redone["ingest"]) == ([], [])


def test_results_that_cannot_be_made_again_stop_the_campaign(folder):
    before = stored(folder)
    (folder / AWAY).unlink()
    edit(folder / "campaign.toml", "gain = 0.1", "gain = 0.2")
    for _ in range(2):
        with pytest.raises(CampaignError, match=r"T10_H07.* delete processed/pile/\*/T10_H07.h5"):
            reduce(folder)
    assert stored(folder) == before
    for path in folder.parent.glob("processed/pile/*/T10_H07.h5"):
        path.unlink()
    assert "T10_H02" in reduce(folder).redone["waves"]


def test_a_renamed_record_is_not_counted_twice(folder):
    (folder / AWAY).rename(folder / "records/second.csv")
    if (folder / "runs.csv").exists():
        edit(folder / "runs.csv", AWAY, "records/second.csv")
    outcome = reduce(folder)
    assert (len(outcome.results.runs), outcome.failed) == (2, [])


@pytest.mark.parametrize("is_named", [True, False], ids=["now", "earlier release"])
def test_clean_keeps_a_copied_folder(tmp_path, is_named):
    reduce(small_demo(tmp_path / "pile", runs=1), "ingest")
    with ownership.owning(tmp_path / "reports/pile", Maker.REPORT):
        write_atomically(tmp_path / "reports/pile/results.xlsx", "table")
    for path in [] if is_named else tmp_path.glob(f"*/pile/{ownership.LIST}"):
        listing = json.loads(path.read_text())
        del listing["folder"]
        path.write_text(json.dumps(listing))
    tops = [tmp_path / "processed", tmp_path / "reports"]
    copies = [shutil.copytree(top / "pile", top / "pile_submitted") for top in tops]
    before = [sorted(copy.rglob("*")) for copy in copies]
    assert delete_output(tmp_path, Progress()) == copies
    assert [sorted(copy.rglob("*")) for copy in copies] == before
    assert [path for top in tops for path in top.iterdir()] == copies


def test_update_draws_a_paper_as_it_was_last_asked_for(tmp_path, monkeypatch):
    def draw(paper):
        styles.append((paper.width, paper.svg))
        write_atomically(paper.folder / f"fig01.{'svg' if paper.svg else 'png'}", "figure")

    styles = []
    monkeypatch.setattr("flumeforce.papers.goda.page.draw", draw)
    monkeypatch.setattr("flumeforce.papers.paper.Paper.write", lambda paper: paper.folder)
    with pytest.raises(typer.Exit):
        papers.papers(["goda"], tmp_path, width=papers.Width.ONE, svg=True)
    with pytest.raises(typer.Exit):
        update.update(paper=["goda"], out=tmp_path)
    assert styles == [("one-column", True)] * 2
    assert (tmp_path / "reports/papers/goda/fig01.svg").exists()


@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_init_writes_through_a_linked_table(tmp_path, link):
    folder = small_demo(tmp_path / "pile", runs=1)
    table = (folder / "runs.csv").rename(tmp_path / "shared.csv")
    table.chmod(0o664)
    link(table, folder / "runs.csv")
    shutil.copy(folder / "records/T10_H02.csv", folder / "records/new.csv")
    assert start_campaign(folder, []).added == ["new"]
    assert table.samefile(folder / "runs.csv")
    assert ("records/new.csv" in table.read_text(), table.stat().st_mode & 0o777) == (True, 0o664)


def test_a_result_is_written_through_a_link_but_not_over_another_file(tmp_path):
    folder = small_demo(tmp_path / "pile", runs=1)
    table = reduce(folder, "ingest").table
    table.symlink_to(linked := table.rename(tmp_path / "paper.csv"))
    edit(folder / "runs.csv", "T10_H02,", "renamed,")
    reduce(folder, "ingest")
    assert (table.is_symlink(), "renamed" in linked.read_text()) == (True, True)
    linked.write_text("mine")
    with pytest.raises(OwnershipError, match=r"ingest\.csv"):
        reduce(folder, "ingest")
    assert linked.read_text() == "mine"


@pytest.mark.parametrize("home", ["", "records/", "day2/"])
def test_a_new_record_is_named_and_init_lists_it(tmp_path, home):
    folder = small_demo(tmp_path / "pile", runs=1)
    (folder / home).mkdir(exist_ok=True)
    record = (folder / "records/T10_H02.csv").rename(folder / f"{home}T10_H02.csv")
    edit(folder / "runs.csv", "records/", home)
    new = f"{home.replace('records/', '')}tuesday.csv"
    (folder / new).write_text(record.read_text() + "\n")
    (folder / "notes.csv").write_text("who,what\nKim,rinsed the gauges\n")
    (folder / "smith.csv").write_text("x,y\n5,1.0\n9,1.3\n")
    with (folder / "campaign.toml").open("a") as file:
        file.write('[[figures]]\nx="KC"\ny="CD"\noverlays=[{file="smith.csv",credit="Smith"}]\n')
    (warning,) = load_campaign(folder).warnings
    assert f"does not list {new}, so" in warning
    assert start_campaign(folder, []).added == ["tuesday"]


def test_a_full_disk_names_the_file(tmp_path, monkeypatch):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(ownership, "open", full, raising=False)
    with pytest.raises(OSError, match=r"notes\.txt"), ownership.owning(tmp_path, Maker.DESIGN):
        write_atomically(tmp_path / "notes.txt", "")


@pytest.mark.parametrize("name", ["runs.csv", "runs.xlsx", "Runs.tsv", "campaign.toml", "records"])
def test_a_link_to_an_unplugged_drive_stops_everything(folder, name):
    before = stored(folder, ledger=True)
    for path in folder.glob("runs.csv" if "runs" in name.lower() else name):
        path.rename(folder.parent / "unplugged")
    (folder / name).symlink_to(folder.parent / "drive" / name)
    for command in (reduce, lambda folder: start_campaign(folder, [])):
        with pytest.raises(CampaignError, match=f"{name} is a link to .*drive"):
            command(folder)
    assert stored(folder, ledger=True) == before


@pytest.mark.parametrize("name", ["runs.csv", "runs.xlsx"])
def test_a_placeholder_for_the_table_is_not_passed_over(folder, name):
    (folder / "runs.csv").unlink(missing_ok=True)
    (folder / name).touch()
    with pytest.raises(CampaignError, match=name):
        reduce(folder)


def test_results_outlive_their_record_in_a_renamed_project(folder):
    (folder / AWAY).unlink()
    before = list(stored(folder).values())
    project = folder.parent.rename(folder.parent.with_name(f"{folder.parent.name}_renamed"))
    outcome = reduce(project / "pile")
    assert (outcome.kept, outcome.redone["ingest"]) == ({"T10_H07"}, [])
    assert sorted(stored(project / "pile").values()) == sorted(before)


def test_results_outlive_their_record_and_the_ledger(folder):
    before = stored(folder)
    (folder / AWAY).unlink()
    (folder.parent / "processed/pile/.ledger.json").unlink()
    with pytest.raises(CampaignError, match="T10_H07"):
        reduce(folder)
    assert stored(folder) == before


def test_empty_placeholders_cost_no_results(folder):
    before = stored(folder)
    for path in folder.glob("records/*"):
        path.write_bytes(b"")
    outcome = reduce(folder)
    assert (outcome.kept, stored(folder)) == ({"T10_H02", "T10_H07"}, before)
    assert f"{AWAY} is empty" in outcome.results.campaign.warnings[-1]


@pytest.mark.parametrize("folder", ["unlisted"], indirect=True)
def test_a_first_table_does_not_give_up_an_archived_run(folder):
    (folder / AWAY).unlink()
    (folder / "runs.csv").write_text("file,water.depth,day\nrecords/T10_H02.csv,0.6,Monday\n")
    for _ in range(2):
        outcome = reduce(folder, "summarize")
        assert outcome.kept == {"T10_H07"}
    assert [run.settings.water.depth for run in outcome.results.campaign.runs] == [0.6, 0.55]
    assert outcome.results.rows[1]["CM"] == pytest.approx(1.8, rel=0.02)


@pytest.mark.parametrize("folder", ["listed"], indirect=True)
def test_only_striking_out_its_row_gives_up_an_archived_run(folder):
    before, lines = stored(folder), (table := folder / "runs.csv").read_text().splitlines()
    (folder / AWAY).unlink()
    edit(table, "T10_H07,", "renamed,")
    with pytest.raises(CampaignError, match='run "T10_H07"'):
        reduce(folder)
    assert stored(folder) == before
    table.write_text("\n".join(lines[:-1]))
    assert reduce(folder).failed == []
    assert not list(folder.parent.glob("processed/pile/*/T10_H07.h5"))


def test_a_new_record_of_any_format_is_named(tmp_path):
    folder = small_demo(tmp_path / "pile", runs=1)
    savemat(folder / "new.mat", {"fs": 50, "eta": np.sin(np.arange(100.0))})
    shutil.copy(folder / "records/T10_H02.csv", folder / "new.txt")
    (folder / "notes.txt").write_text("Rinsed the gauges.\n3 runs to go\n")
    (folder / "gains.m").write_text("gains = [\n1.0 2.5\n2.0 2.4\n3.0 2.6\n];\n")
    (warning,) = load_campaign(folder).warnings
    assert "does not list new.mat, new.txt, so" in warning


def test_a_changed_container_reader_changes_the_key_of_ingest(monkeypatch):
    def key(changed):
        monkeypatch.setattr(keys, "_file_digest", lambda path: path.name == changed)
        return keys.code_digest.__wrapped__(STAGES[0].module)

    readers = (ROOT / "pipeline/flumeforce/readers/containers").glob("[a-z]*.py")
    names = [path.name for path in readers]
    assert "tdms.py" in names
    assert [name for name in names if key(name) == key("")] == []
