"""What Save does to campaign.toml and runs.csv."""

import codecs
import tomllib
from functools import partial

import openpyxl
import pytest

from commands import edit, small_demo
from flumeforce.campaign.editing.settings_text import with_setting
from flumeforce.campaign.loading import load_campaign
from flumeforce.errors import CampaignError
from flumeforce.workbench import edits, table_edits
from flumeforce.workbench.bench import Bench
from workbench_user import contents, exports


@pytest.fixture
def folder(tmp_path):
    return small_demo(tmp_path / "c", runs=2)


def edited(folder, *changes):
    bench = Bench(folder, folder.parent)
    for change in changes:
        bench.apply(change)
    return bench


def setting(key, text):
    return partial(edits.set_setting, place=tuple(key.split(".")), text=text)


def window(run, span):
    return partial(table_edits.set_window, run=run, window=span)


def reason(run, text):
    return partial(table_edits.exclude, run=run, reason=text)


@pytest.mark.parametrize(
    ("mark", "encoding", "newline", "word"),
    [
        (b"", "utf-8", "\n", "円柱"),
        (codecs.BOM_UTF8, "utf-8", "\r\n", "Höhe"),
        (codecs.BOM_UTF16_BE, "utf-16-be", "\r\n", "원주"),
        (b"", "cp1252", "\r", "Höhe"),
        (b"", "cp932", "\r\n", "水深と波高"),
    ],
)
def test_only_the_changes_differ(folder, mark, encoding, newline, word):
    def saved(text):
        return mark + text.replace("\n", newline).encode(encoding)

    settings = f"# {word}\n" + (folder / "campaign.toml").read_text()
    table = (
        f"Series {word}\nFile;run;note{{}}\n# Monday\n"
        f'records/T10_H02.csv; a;"{word};\n""two"" lines"{{}}\n\n'
        "records/T10_H07.csv;b{}"
    )
    (folder / "campaign.toml").write_bytes(saved(settings))
    (folder / "runs.csv").write_bytes(saved(table.format("", "", "")))
    (folder / "runs.csv").chmod(0o640)
    mode = (folder / "runs.csv").stat().st_mode
    edited(
        folder,
        setting("water.width", "0,7"),
        window("a", (9.5, 20)),
        reason("b", f'{word}; "loose"'),
    ).save()

    assert (folder / "campaign.toml").read_bytes() == saved(settings.replace('"60 cm"', "0.7"))
    cells = ";analysis.window;exclude", ";[9.5, 20];", f';;;"{word}; ""loose"""'
    assert (folder / "runs.csv").read_bytes() == saved(table.format(*cells))
    assert (folder / "runs.csv").stat().st_mode == mode
    a, b = load_campaign(folder).runs
    assert (a.settings.analysis.window, b.exclusion) == ((9.5, 20), f'{word}; "loose"')


def test_comments_stay_with_their_sections():
    text = "[a]\nx = 1  # why\n\n# about b\n[b]\ny = 2\n\n# about c\n[c]\nz = 3\n"
    assert with_setting(text, ("a", "w"), 5) == text.replace("why\n", "why\nw = 5\n")
    assert "# about c\n[c]" in with_setting(text, ("b",), None)
    assert with_setting(text, ("d", "x"), None) == text


@pytest.mark.parametrize(
    "text",
    [
        'channels.g.unit = "m"\nchannels.h.unit = "m"\n',
        'channels = {g = {unit = "m"}, h = {unit = "m"}}\n',
        '[channels]\ng = {unit = "m"}\nh.unit = "m"\n',
        '[channels.g]\nunit = "m"\n[water]\ndepth = 1\n[channels.h]\nunit = "m"',
    ],
)
def test_any_way_of_writing_sections(text):
    wanted = tomllib.loads(text) | {"kind": "current", "fit": {"CD": [0, 2]}}
    wanted["channels"] = {"g": {"unit": "m", "x": -1}, "k 1": {"x": 2}}
    for place, value in (
        (("channels", "g", "x"), -1),
        (("channels", "k 1", "x"), 2),
        (("channels", "h"), None),
        (("kind",), "current"),
        (("fit", "CD"), [0, 2]),
    ):
        text = with_setting(text, place, value)
    assert tomllib.loads(text) == wanted


def test_a_window_takes_the_unit_of_its_column(folder):
    edit(folder / "runs.csv", "[cm]", "[cm],Analysis.Window (ms)")
    edited(folder, window("T10_H07", (9.5, 20))).save()
    assert (folder / "runs.csv").read_text().endswith('1.0,7,"[9500, 20000]"\n')
    assert load_campaign(folder).runs[1].settings.analysis.window == pytest.approx((9.5, 20))


@pytest.mark.parametrize(
    ("file", "old", "new"), [("campaign.toml", "= 18", "= 19"), ("runs.csv", "1.0,7", "1.0,8")]
)
def test_a_file_edited_elsewhere_is_not_overwritten(folder, file, old, new):
    bench = edited(folder, setting("water.depth", "56 cm"), reason("T10_H02", "loose"))
    edit(folder / file, old, new)
    before = contents(folder)
    with pytest.raises(CampaignError, match=f"{file} was changed elsewhere"):
        bench.save()
    assert contents(folder) == before

    assert bench.reload() == []
    bench.save()
    run = load_campaign(folder).runs[0]
    assert new in (folder / file).read_text()
    assert (run.settings.water.depth, run.exclusion) == (pytest.approx(0.56), "loose")


def test_reload_keeps_the_files_value_where_both_changed_it(folder):
    edited(folder, window("T10_H02", (9, 20)), reason("T10_H07", "loose")).save()
    bench = edited(
        folder,
        setting("water.depth", "56 cm"),
        setting("water.depth", "57 cm"),
        setting("water.temperature", "12"),
        setting("channels.far.measures", ""),
        window("T10_H02", (10, 21)),
        window("T10_H07", (11, 22)),
        reason("T10_H07", ""),
    )
    edit(folder / "campaign.toml", '"55 cm"', '"54 cm"')
    edit(folder / "campaign.toml", '"-120 cm"', '"-121 cm"')
    edit(folder / "runs.csv", "[9, 20]", "[8, 19]")
    edit(folder / "runs.csv", "loose", "cable")
    dropped = bench.reload()
    bench.save()

    names = "water.depth", "channels.far.x", 'window of run "T10_H02"', 'exclude of run "T10_H07"'
    assert all(name in message for name, message in zip(names, dropped, strict=True))
    a, b = load_campaign(folder).runs
    water, far = a.settings.water, a.settings.channels["far"]
    assert (water.depth, water.temperature, far.x) == pytest.approx((0.54, 12, -1.21))
    assert (a.settings.analysis.window, b.settings.analysis.window) == ((8, 19), (11, 22))
    assert b.exclusion == "cable"


@pytest.mark.parametrize("file", ["campaign.toml", "runs.csv", "Runs.tsv"])
def test_a_file_made_elsewhere_is_not_overwritten(tmp_path, file):
    folder = exports(tmp_path / "c")
    bench = edited(folder)
    (folder / file).write_text("file\n")
    before = contents(folder)
    with pytest.raises(CampaignError, match="nothing was saved"):
        bench.save()
    assert contents(folder) == before


def test_undo_leaves_nothing_to_save(folder):
    bench = edited(folder, setting("channels.far.measures", ""))
    assert "far" not in bench.draft.channels
    bench.undo()
    assert bench.is_saved


def test_a_table_is_made_only_when_a_run_needs_it(folder):
    (folder / "runs.csv").unlink()
    (folder / "records/T10_H02.csv").rename(folder / "records/A zero.csv")
    edit(folder / "campaign.toml", 'unit = "kgf"', 'unit = "kgf"\ntare = "records/A zero.csv"')
    edited(folder, setting("title", "12")).save()
    assert not (folder / "runs.csv").exists()
    edited(folder, reason("T10_H07", "loose")).save()
    campaign = load_campaign(folder)
    assert (campaign.title, [run.exclusion for run in campaign.runs]) == ("12", ["loose"])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (reason("T10_H02", "No"), "not excluded"),
        (reason("T10_H02", "=1+1"), "formula"),
        (reason("T10_H02", "波"), "cp1252"),
        (reason("other", "loose"), "no run"),
        (window("T10_H02", (5, 5)), "ends before"),
        (setting("channels.gauge.file", "../other.csv"), "cannot be set here"),
        (setting("channels.gauge.calibration.files", "other.csv"), "cannot be set here"),
        (setting("channels.load.tare", "{folder}/../../other.csv"), "lies outside"),
        (setting("support.record", "..\\other.csv"), "lies outside"),
        (setting("channels", "1"), "cannot be set here"),
    ],
)
def test_refused_edits_change_nothing(folder, change, cause):
    table = folder / "runs.csv"
    table.write_bytes("Höhe\n".encode("cp1252") + table.read_bytes())
    bench = edited(folder)
    with pytest.raises(CampaignError, match=cause):
        bench.apply(change)
    assert bench.is_saved


def test_a_workbook_is_never_rewritten(folder):
    (folder / "runs.csv").unlink()
    book = openpyxl.Workbook()
    for row in (["run", "file"], ["a", "records/T10_H02.csv"]):
        book.active.append(row)
    book.save(folder / "runs.xlsx")
    with pytest.raises(CampaignError, match=r"save it as runs\.csv"):
        edited(folder, window("a", (9, 20)))
    edited(folder, setting("water.depth", "0.5")).save()
    assert load_campaign(folder).settings.water.depth == 0.5
