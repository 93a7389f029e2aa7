"""What `init` and `check` make of the files of a working folder, and of their names."""

import tomllib

import numpy as np
import pandas as pd
import pytest
import tomlkit

import forward as f
from flumeforce.campaign.loading import load_campaign
from flumeforce.campaign.names import by_example, unheeded_lengths
from flumeforce.campaign.starter import start_campaign
from flumeforce.errors import CampaignError

T = np.arange(100) / 50


def export(path, names="eta [m],load [N]"):
    path.parent.mkdir(parents=True, exist_ok=True)
    columns = [np.sin(5 * T + sum(path.name.encode()))] * len(names.split(","))
    header = f"time,{names}"
    np.savetxt(path, np.c_[T, *columns], "%.5f", ",", header=header, comments="", encoding="utf-8")


def started(tmp_path):
    outcome = start_campaign(tmp_path / "c", [tmp_path / "lab"])
    return outcome, tomllib.loads((tmp_path / "c/campaign.toml").read_text("utf-8"))["channels"]


def test_only_the_exports_of_a_working_folder_are_runs(tmp_path):
    lab = tmp_path / "lab"
    for name in ("run10", "run2", "FORCE_NatOsc", "rod only", "sphere_in_air"):
        export(lab / f"{name}.csv")
    (lab / "a.m").write_text("% gains\n" + "1 2 3\n4 5 7\n" * 10)
    (lab / "b.csv").write_text("Test,Diameter [mm],Depth [cm]\nrun2,25,55\nrun10,32,55\n")
    (lab / "c.csv").write_text("No,Diameter [mm]\n" + "".join(f"{i},2{i}\n" for i in range(40)))
    pd.read_csv(lab / "run2.csv").to_excel(lab / "run2.xlsx", index=False)
    for i in range(3):
        pd.DataFrame({"time": T, "CD": T**2}).to_excel(lab / f"analysis{i}.xlsx", index=False)
    outcome, channels = started(tmp_path)
    assert (outcome.added, list(channels)) == (["run2", "run10"], ["eta", "load"])
    assert len(outcome.skipped) == 10
    assert any("b.csv looks like the lab book" in line for line in outcome.skipped)


def test_runs_that_gain_a_channel_or_rename_one_stay_runs(tmp_path):
    for i, names in enumerate(("a [m],b [N]", "a [m],b [N],c [V]", "d [m],e [N]")):
        export(tmp_path / f"lab/run{i}.csv", names)
    assert len(started(tmp_path)[0].added) == 3


def test_two_loggers_are_paired_in_any_case(tmp_path):
    for gauges, forces in (("a_4Hz", "a_4hz-Force"), ("b_4Hz", "b_4Hz-Force")):
        export(tmp_path / f"lab/{gauges}.csv", "eta [m]")
        export(tmp_path / f"lab/{forces}.csv", "load [N]")
    outcome, channels = started(tmp_path)
    assert (outcome.added, outcome.skipped) == (["a_4Hz", "b_4Hz"], [])
    settings = {"water": {"depth": 0.5}, "channels": channels}
    channels["eta"]["x"], channels["load"]["measures"] = 0, "force_x"
    (tmp_path / "c/campaign.toml").write_text(tomlkit.dumps(settings))
    for run in load_campaign(tmp_path / "c").runs:
        assert [(tmp_path / "c" / file).exists() for file in run.sources] == [True, True]


def test_channels_keep_their_names_in_any_script(tmp_path):
    export(tmp_path / "lab/a.csv", "波高計1 [cm],Kraft längs [N],बल [N],Sway [m]")
    channels = started(tmp_path)[1]
    assert list(channels) == ["波高計1", "Kraft_längs", "बल", "Sway"]
    assert [c["measures"] == "elevation" for c in channels.values()] == [True, False, False, False]


@pytest.mark.parametrize(
    ("names", "key"),
    [
        ("D25mm_T16 D32mm_T16", "body.diameter"),
        ("D40mm/a D32mm/a", "body.diameter"),
        ("pile_d0p025 pile_d0p032", "body.diameter"),
        ("T16_25mm T16_32mm", "body.diameter"),
        ("H10cmD25 H10cmD32", "body.diameter"),
        ("h55_T16 h40_T16", "water.depth"),
        ("D55cm D40cm", "water.depth"),
        ("depth30 depth40", "water.depth"),
        ("D32_h55 D55_h55", "body.diameter"),
        ("T16_H25mm T16_H55mm", None),
        ("h05_t16 h10_t16", None),
        ("D1_run25 D2_run55", None),
        ("D25mm_T10 D25mm_T16", None),
    ],
)
def test_names_that_vary_in_a_length_that_does_not(names, key):
    lengths = {
        f"{name}.csv": {"body.diameter": 0.025, "water.depth": 0.55} for name in names.split()
    }
    assert [line.split()[-1] for line in unheeded_lengths(lengths)] == [f"{key}."] * bool(key)


def test_the_warning_goes_once_the_table_gives_the_diameter(tmp_path):
    settings = f.settings_for(0.5, {"shape": "cylinder", "diameter": 0.025})
    folder = f.write_campaign(tmp_path / "c", settings, {})
    for size in (25, 32):
        export(folder / f"records/D{size}mm.csv")
    assert "body.diameter is 0.025 m for both" in load_campaign(folder).warnings[0]
    (folder / "runs.csv").write_text(
        "file,body.diameter\nrecords/D25mm.csv,\nrecords/D32mm.csv,32 mm"
    )
    assert load_campaign(folder).warnings == ()


def test_values_by_example():
    files = ["D25mm_H25_rough.csv", "D32mm_H10_smooth.csv", "D4cm_H10.csv"]
    assert list(by_example(files, files[1], "32 mm").values()) == ["25 mm", "32 mm"]
    assert list(by_example(files, files[1], "0.1").values()) == ["0.25", "0.1", "0.1"]
    assert list(by_example(files, files[0], "rough").values()) == ["rough", "smooth"]
    for value, cause in (("25 mm", "more than once"), ("26", "is not in the name")):
        with pytest.raises(CampaignError, match=cause):
            by_example(files, files[0], value)
