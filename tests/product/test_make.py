"""The Makefile, in a copy of the checkout that borrows this environment."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from commands import ROOT, edit, small_demo

pytestmark = pytest.mark.skipif(not shutil.which("make"), reason="needs make")
ODD = "D=30 mm #2; 12:30 'cost$5' 水槽?"


@pytest.fixture
def make(tmp_path):
    for name in ("Makefile", "pyproject.toml", "constraints.txt"):
        shutil.copy2(ROOT / name, tmp_path)
    (tmp_path / ".venv").mkdir()
    (tmp_path / ".venv/bin").symlink_to(Path(sys.executable).parent)
    (tmp_path / ".venv/.installed").touch()
    environment = {
        key: value for key, value in os.environ.items() if not key.startswith(("MAKE", "MFLAGS"))
    }

    def run(*arguments, status=0):
        done = subprocess.run(
            ["make", *arguments], cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert done.returncode == status, done.stderr
        return done.stdout + done.stderr

    return run


def test_make_does_what_is_stale_and_nothing_else(tmp_path, make):
    good, bad = (small_demo(tmp_path / "raw_data" / name, runs=1) for name in ("a", ODD))
    (bad / "records/T10_H02.csv").write_text("")
    assert f"{ODD}, report: 1 runs, 1 redone, 1 failed" in make("-j2")
    assert (tmp_path / "reports/a/figures/CD_vs_KC.pdf").exists()
    (table := tmp_path / "processed/a/results.csv").unlink()
    assert make().count("1 runs, 0 redone") == 2
    assert table.exists()
    edit(good / "campaign.toml", "gain_sd = 0.005", "gain_sd = 0.01")
    assert make("fit", f"CAMPAIGN={ODD}").count(" redone") == 1
    assert "a (simulated), fit: 1 runs, 1 redone" in make("fit")

    (mine := tmp_path / "reports/a/figures/mine.png").write_text("mine")
    assert "mine.png" in make("clean")
    assert not (tmp_path / "processed").exists()
    assert [path for path in (tmp_path / "reports").rglob("*") if path.is_file()] == [mine]
    assert (good / "records/T10_H02.csv").exists()


def test_an_unusable_campaign_stops_no_other(tmp_path, make):
    broken, _ = (small_demo(tmp_path / "raw_data" / name, runs=1) for name in "ab")
    edit(broken / "campaign.toml", "[water]", "[watre]")
    assert "raw_data/a/campaign.toml is left out" in make("waves", status=2)
    assert {path.stem for path in tmp_path.glob("processed/*/*.csv")} == {"ingest", "waves"}


def test_no_campaign_is_no_error(make):
    assert "left out" not in make("fit")


def test_every_dependency_is_pinned_to_its_floor_for_the_lowest_versions(tmp_path, make):
    (tmp_path / ".venv-lowest").mkdir()
    pinning = next(line for line in make("-n", "test-lowest").splitlines() if "sed" in line)
    subprocess.run(pinning, shell=True, cwd=tmp_path, check=True)
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    floors = [re.split("[,;]", line)[0].replace(">=", "==") for line in declared]
    assert (tmp_path / ".venv-lowest/floors.txt").read_text().split() == floors
