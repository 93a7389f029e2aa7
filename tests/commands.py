"""Running the command line as a user would."""

import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]


def flumeforce(*arguments, cwd, prelude=""):
    script = f"{prelude}\nfrom flumeforce.cli import main\nmain()"
    command = [
        sys.executable,
        *(("-c", script) if prelude else ("-m", "flumeforce")),
        *map(str, arguments),
    ]
    done = subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8")
    assert "Traceback" not in done.stderr, done.stderr
    return done


def small_demo(folder, runs=3):
    shutil.copytree(ROOT / "raw_data/demo", folder)
    lines = (folder / "runs.csv").read_text().splitlines()
    (folder / "runs.csv").write_text("\n".join(lines[: runs + 1]) + "\n")
    for line in lines[runs + 1 :]:
        (folder / line.split(",")[1]).unlink()
    return folder


def edit(path, old, new):
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), "utf-8")
