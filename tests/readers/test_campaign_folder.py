"""The folders that labs keep: nothing in them is passed over without a word."""

import tomllib

import numpy as np
import openpyxl
import pytest

import forward as f
from flumeforce import FlumeforceError
from flumeforce.campaign.loading import file_stem, load_campaign
from flumeforce.campaign.starter import start_campaign

T = np.arange(100) / 50
SETTINGS = f.settings_for(0.5, {"shape": "cylinder", "diameter": 0.03})
TABLE = "run,file,body.diameter [mm]\na,records/a.csv,60\n"


def export(path, names="eta [m],load [N]"):
    path.parent.mkdir(parents=True, exist_ok=True)
    columns = [np.sin(5 * T + sum(str(path).encode()))] * len(names.split(","))
    np.savetxt(path, np.c_[T, *columns], "%.5f", ",", header=f"time,{names}", comments="")


@pytest.fixture
def folder(tmp_path):
    export(f.write_campaign(tmp_path / "c", SETTINGS, {}) / "records/a.csv")
    return tmp_path / "c"


def runs_of(folder):
    return {run.name: run.file for run in load_campaign(folder).runs}


@pytest.mark.parametrize("name", ["runs.xlsx", "runs.csv"])
def test_a_workbook_of_runs(folder, name):
    book = openpyxl.Workbook()
    for row in (
        ["Pile tests"],
        ["Run", "File", "body.diameter [mm]", "gap"],
        [1, "records/a.csv", 60, 0.5],
    ):
        book.active.append(row)
    book.save(folder / name)
    before, campaign = (folder / name).read_bytes(), load_campaign(folder)
    (run,) = campaign.runs
    assert (run.name, run.settings.body.diameter, run.labels) == ("1", 0.06, {"gap": "0.5"})
    assert not campaign.warnings
    export(folder / "records/b.csv")
    assert "Add it there as run b" in start_campaign(folder, []).skipped[0]
    assert (folder / name).read_bytes() == before


@pytest.mark.parametrize("name", ["Runs.csv", "runs.CSV", "runs.csv.txt", "runs.tsv"])
def test_a_table_that_differs_in_case_or_extension_is_used(folder, name):
    (folder / name).write_text(TABLE)
    assert load_campaign(folder).settings.body.diameter == 0.06


@pytest.mark.parametrize(
    "name", ["run.csv", "runs (1).csv", "run_table.xlsx", "pile runs.csv", "records/runs.csv"]
)
def test_a_table_under_another_name_is_named(folder, name):
    (folder / name).write_text(TABLE)
    campaign = load_campaign(folder)
    assert (len(campaign.runs), [w.startswith(name) for w in campaign.warnings]) == (1, [True])


def test_notes_called_runs_are_named_and_stop_nothing(folder):
    (folder / "runs.txt").write_text("Monday: paddle serviced\n")
    assert (list(runs_of(folder)), load_campaign(folder).warnings[0][:8]) == (["a"], "runs.txt")


def test_backups_are_no_runs_and_subfolders_are_named(folder):
    for name in ("a.csv~", "a.csv.bak", "#a.csv#", "~$a.xlsx", "setup.jpg", ".git/b.csv"):
        export(folder / "records" / name)
    assert (list(runs_of(folder)), load_campaign(folder).warnings) == (["a"], ())
    export(folder / "records/a - Copy.csv")
    export(folder / "records/day2/a.csv")
    copy, subfolder = load_campaign(folder).warnings
    assert ("a - Copy.csv" in copy, "day2/a.csv" in subfolder) == (True, True)
    start_campaign(folder, [])
    assert runs_of(folder) == {"a": "records/a.csv", "day2_a": "records/day2/a.csv"}


@pytest.mark.parametrize(
    ("heading", "key"),
    [
        ("water depth [cm]", "water.depth"),
        ("body_diameter", "body.diameter"),
        ("WaterTemperature", "water.temperature"),
        ("load.gain", "channels.load.gain"),
        ("channels_gauge_x", "channels.gauge.x"),
        ("operator", None),
    ],
)
def test_a_setting_without_its_dot(folder, heading, key):
    (folder / "runs.csv").write_text(f"file,{heading}\nrecords/a.csv,40\n")
    assert [w.split()[-1] for w in load_campaign(folder).warnings] == ([f"{key}."] if key else [])


def test_labels_with_a_decimal_comma_are_numbers(folder):
    (folder / "runs.csv").write_text(
        "run;file;gap;piles\na;records/a.csv;0,5;1,2\nb;records/a.csv;1,250;1,2,3\n"
    )
    assert [list(run.labels.values()) for run in load_campaign(folder).runs] == [
        ["0.5", "1,2"],
        ["1.250", "1,2,3"],
    ]


def test_init_keeps_days_apart_and_leaves_out_what_is_no_run(tmp_path):
    for name in ("mon/run1", "mon/run2", "mon/Tare_01", "tue/run1", "wed/run1", "calibration/low"):
        export(tmp_path / f"lab/{name}.csv")
    started = start_campaign(tmp_path / "c", [tmp_path / "lab"])
    assert started.added == ["mon_run1", "run2", "tue_run1", "wed_run1"]
    assert [reason.split()[0] for reason in started.skipped] == [
        "records/calibration/low.csv",
        "records/mon/Tare_01.csv",
    ]
    assert start_campaign(tmp_path / "c", [tmp_path / "lab/tue"]).added == []
    export(tmp_path / "lab/thu/run1.csv")
    assert start_campaign(tmp_path / "c", [tmp_path / "lab/thu"]).added == ["thu_run1"]


@pytest.mark.parametrize(
    ("gauges", "forces"),
    [
        ("{}.txt", "{}-Force.txt"),
        ("{}-Ref.txt", "{}-Ref-Force.txt"),
        ("{}_WG.csv", "{}_force.csv"),
        ("{}.csv", "{}.dat"),
    ],
)
def test_init_pairs_two_loggers(tmp_path, gauges, forces):
    for run in ("Run1", "Run2"):
        export(tmp_path / "lab" / gauges.format(run), "eta [m]")
        export(tmp_path / "lab" / forces.format(run), "Fx [N]")
    folder = tmp_path / "c"
    start_campaign(folder, [tmp_path / "lab"])
    text = (folder / "campaign.toml").read_text("utf-8")
    for answer in ("0.5", '"cylinder"', "0.03", "0", '"force_x"'):
        text = text.replace('= "FILL IN"', f"= {answer}", 1)
    (folder / "campaign.toml").write_text(text, "utf-8")
    campaign = load_campaign(folder)
    assert [run.sources for run in campaign.runs] == [
        [f"records/{name.format(run)}" for name in (gauges, forces)] for run in ("Run1", "Run2")
    ]
    again = start_campaign(folder, [])
    assert (campaign.warnings, again.added, again.skipped) == ((), [], [])


def test_init_does_not_pair_two_runs_of_one_logger(tmp_path):
    for name in ("pile", "pile-rough", "pile-smooth"):
        export(tmp_path / f"lab/{name}.csv")
    assert len(start_campaign(tmp_path / "c", [tmp_path / "lab"]).added) == 3


def test_init_guesses_the_axis_from_the_name(tmp_path):
    export(
        tmp_path / "lab/a.csv",
        "Fx [N],Fy [N],Force Z [kgf],My [Nm],Mx [N-m],FZ [V],w [m/s],CH1 [g]",
    )
    start_campaign(tmp_path / "c", [tmp_path / "lab"])
    text = (tmp_path / "c/campaign.toml").read_text("utf-8")
    guesses = [
        line.split("perhaps ")[1].split(",")[0] for line in text.splitlines() if "perhaps" in line
    ]
    assert guesses == [
        "force_x",
        "force_y",
        "force_z",
        "moment_y",
        "moment_x",
        "force_z",
        "velocity_z",
        "force_x",
    ]
    channels = tomllib.loads(text)["channels"]
    assert ("pivot" in channels["My"], channels["FZ"]["raw_unit"]) == (True, "V")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp932"])
def test_init_appends_to_the_users_table(folder, encoding):
    before = "試験一覧\r\n# 再校正\r\nfile;run;note\r\nrecords/a.csv;a;良好".encode(encoding)
    (folder / "runs.csv").write_bytes(before)
    export(folder / "records/波.csv")
    start_campaign(folder, [])
    assert (folder / "runs.csv").read_bytes().startswith(before)
    assert runs_of(folder) == {"a": "records/a.csv", "波": "records/波.csv"}


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("z=" + "[" * 5000 + "]" * 5000, "too deeply"),
        ("a." * 5000 + "b=1", "more than 32 parts"),
        ("#" * (1 << 20), "limit of 1 MiB"),
        ('format = "1"', "without quotes"),
    ],
    ids=range(4),
)
def test_settings_past_reason(folder, line, message):
    (folder / "campaign.toml").write_text(line + "\n" + (folder / "campaign.toml").read_text())
    with pytest.raises(FlumeforceError, match=message):
        load_campaign(folder)


def test_a_long_name_is_shortened_by_bytes():
    assert len(file_stem("𠮷" * 60).encode()) < 200
    assert file_stem("波" * 60) == "波" * 60


@pytest.mark.parametrize(
    ("names", "kind", "guess"),
    [
        ("Position [mm],Force [N]", "oscillation", "perhaps position_x"),
        ("heave [mm],Fz [N]", "oscillation", "perhaps position_z"),
        ("LVDT [V],load [V]", "oscillation", "perhaps position_x"),
        ("heave [mm],WG1 [mm]", "regular", "perhaps position_z"),
        ("Paddle position [mm],load [N]", "regular", "such as elevation"),
        ("Sway [m],Roll arm [mm]", "regular", "perhaps position_y, which is not used"),
        ("Surface displacement [mm],load [N]", "regular", '"elevation"'),
    ],
)
def test_init_tells_a_stroke_from_a_wave(tmp_path, names, kind, guess):
    export(tmp_path / "lab/a.csv", names)
    start_campaign(tmp_path / "c", [tmp_path / "lab"])
    text = (tmp_path / "c/campaign.toml").read_text("utf-8")
    found = tomllib.loads(text)
    assert (found["kind"], guess in text) == (kind, True)
    assert ("mass" in found["body"]) == ("flume" not in found) == (kind == "oscillation")
