"""The Makefile, in a copy of the checkout that borrows this environment."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from commands import ROOT, edit, small_demo


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
def test_make_does_what_is_stale_and_nothing_else(tmp_path):
    for name in ("Makefile", "pyproject.toml", "constraints.txt"):
        shutil.copy2(ROOT / name, tmp_path)
    (tmp_path / "pipeline").mkdir()
    (tmp_path / ".venv").mkdir()
    (tmp_path / ".venv/bin").symlink_to(Path(sys.executable).parent)
    (tmp_path / ".venv/.installed").touch()
    environment = {
        key: value for key, value in os.environ.items() if not key.startswith(("MAKE", "MFLAGS"))
    }

    def make(*arguments):
        done = subprocess.run(
            ["make", *arguments], cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    good, bad = (small_demo(tmp_path / "raw_data" / name, runs=1) for name in ("a", "my 水槽"))
    (bad / "records/T10_H02.csv").write_text("")
    assert "my 水槽, report: 1 runs, 1 redone, 1 failed" in make("-j2")
    assert (tmp_path / "reports/a/figures/CD_vs_KC.pdf").exists()
    assert "Nothing to be done" in make()
    edit(good / "campaign.toml", "gain_sd = 0.005", "gain_sd = 0.01")
    assert "Nothing to be done" in make("CAMPAIGN=my 水槽")
    assert "a (simulated), ingest: 1 runs, 0 redone" in make("ingest")
    make("clean")
    assert not (tmp_path / "processed").exists()
    assert (good / "records/T10_H02.csv").exists()
