"""A first campaign.toml and runs.csv, from what a folder of exports holds."""

import glob
import json
import re
import shutil
from dataclasses import dataclass, field
from filecmp import cmp
from pathlib import Path

from flumeforce.campaign.run_table import read_run_table, record_files
from flumeforce.campaign.toml_file import read_text
from flumeforce.campaign.units import COMMON_UNITS
from flumeforce.errors import CampaignError, RecordError
from flumeforce.files import replacing, write_atomically, write_table
from flumeforce.readers.formats import read_record
from flumeforce.readers.record import Record, RecordChannel

FILL_IN = "FILL IN"
_BY_UNIT = {"m": "elevation", "N": "force_x", "N*m": "moment_y", "m/s": "velocity_x"}
_OPENING = f"""\
# Replace each "{FILL_IN}". A bare number is SI; a string carries its unit, as in "55 cm".
# x runs with the waves from the body's centre; z points up from still water.
format = 1
title = {{title}}
kind = "regular"          # or "irregular", "current"

[water]
depth = "{FILL_IN}"         # still-water depth, such as "55 cm"
temperature = 20          # °C

[flume]                   # until these are declared, the intervals allow for both
# return_current = true   # true for a closed flume, in which the waves carry no net mass
# reflection = 0.05       # of the beach, where no line of gauges measures it; 0 for none

[body]                    # delete this section for a wave-only campaign
shape = "{FILL_IN}"         # "cylinder", "sphere", "hemisphere", "pipe", "array" or "custom"
diameter = "{FILL_IN}"      # such as "30 mm"
# centre = "-20 cm"       # sphere, pipe and custom: the z of the centre
"""


@dataclass
class Started:
    added: list[str] = field(default_factory=list)  # runs
    skipped: list[str] = field(default_factory=list)  # why a file was left out


def start_campaign(folder: Path, sources: list[Path]) -> Started:
    """Copy the records into `folder` and list them. An existing campaign.toml is left alone."""
    outcome, first = Started(), None
    given = _expanded(sources) or [folder / file for file in record_files(folder)]
    files = []
    for path in given:
        try:
            record = read_record(path)
            first = first or record
        except RecordError as problem:
            if "record." not in str(problem):  # a setting can settle the others
                outcome.skipped.append(str(problem))
                continue
        files.append(_brought_in(path, folder))
    if given and not files:
        raise CampaignError("\n".join(["None of the files is a record.", *outcome.skipped]))
    (folder / "records").mkdir(parents=True, exist_ok=True)
    is_new = not (folder / "campaign.toml").exists()
    if is_new:
        write_atomically(folder / "campaign.toml", _settings_text(folder.resolve().name, first))
    if is_new or (folder / "runs.csv").exists():
        outcome.added = _list_runs(folder / "runs.csv", files)
    return outcome


def left_to_fill_in(folder: Path) -> list[str]:
    """Each line of campaign.toml that still waits, with its dotted key."""
    section, waiting = "", []
    for number, line in enumerate(read_text(folder / "campaign.toml").splitlines(), start=1):
        if found := re.match(r"\[(.*?)\]", line):
            section = f"{found[1]}."
        elif found := re.match(rf'(\w+) = "{FILL_IN}"\s*#?\s*(.*)', line):
            waiting.append(
                f"campaign.toml, line {number}: fill in {section}{found[1]} ({found[2]})"
            )
    return waiting


def _expanded(sources: list[Path]) -> list[Path]:
    """Folders and patterns too: a Windows shell does not expand them."""
    paths: list[Path] = []
    for source in sources:
        found = [source] if source.exists() else sorted(map(Path, glob.glob(str(source))))
        if not found:
            raise CampaignError(f"{source} does not exist.")
        for path in found:
            paths += (
                sorted(p for p in path.glob("[!.~]*") if p.is_file()) if path.is_dir() else [path]
            )
    return list(dict.fromkeys(paths))


def _brought_in(path: Path, folder: Path) -> str:
    if path.resolve().is_relative_to(folder.resolve()):
        return path.resolve().relative_to(folder.resolve()).as_posix()
    target = folder / "records" / path.name
    if target.exists() and not cmp(path, target, shallow=False):
        target = target.with_name(f"{path.resolve().parent.name}_{path.name}")
        if target.exists() and not cmp(path, target, shallow=False):
            raise CampaignError(f"{target} exists and differs from {path}. Rename one of them.")
    if not target.exists():
        with replacing(target) as partial:
            shutil.copyfile(path, partial)
    return f"records/{target.name}"


def _list_runs(path: Path, files: list[str]) -> list[str]:
    header, *table = read_run_table(path) if path.exists() else [["run", "file"]]
    rows = [dict(zip(header, cells, strict=False)) for cells in table]
    added = []
    for file in files:
        if file not in {row["file"].replace("\\", "/") for row in rows}:
            taken = Path(file).stem in {row.get("run") for row in rows}
            added.append(Path(file).name if taken else Path(file).stem)
            rows.append({"run": added[-1], "file": file})
    if added:
        write_table(path, rows, header)
    return added


def _settings_text(title: str, record: Record | None) -> str:
    text = _OPENING.format(title=json.dumps(title, ensure_ascii=False))
    if record and not record.sample_rate:
        text += f'\n[record]\nsample_rate = "{FILL_IN}"   # in Hz; the files do not say\n'
    text += "\n# A section for each column. Delete those that you do not need.\n"
    if record is None:
        return (
            text
            + f'[channels.gauge]\nmeasures = "elevation"\ncolumn = "{FILL_IN}"   # a name or a position\n'
        )
    names = [channel.name for channel in record.channels]
    return text + "\n".join(_channel_text(c, names.count(c.name) == 1) for c in record.channels)


def _channel_text(channel: RecordChannel, is_unique: bool) -> str:
    column = channel.name if channel.name and is_unique else channel.position
    key = (
        channel.name
        if isinstance(column, str) and re.fullmatch(r"\w+", column, re.A)
        else f"column{channel.position}"
    )
    unit = re.sub(r"^(N|k?gf)[-·]?(?=[cm]?m$)", r"\1*", channel.unit or "")
    guess = next((what for si, what in _BY_UNIT.items() if unit in COMMON_UNITS[si]), None)
    lines = [f"[channels.{key}]", f"column = {json.dumps(column, ensure_ascii=False)}"]
    if guess == "elevation":
        lines.append('measures = "elevation"    # a guess from its unit')
    else:
        hint = guess or "elevation, force_x, force_y, force_z, moment_y, velocity_x or velocity_z"
        lines.append(f'measures = "{FILL_IN}"      # {"perhaps " if guess else ""}{hint}')
    if not guess:
        lines.append(
            f'gain = "{FILL_IN}"          # the value per {channel.unit or "unit read"}, as a plain number'
        )
        lines.append(f'unit = "{FILL_IN}"          # of that value, such as "cm", "N" or "kgf"')
    if guess == "elevation":
        lines.append(
            f'x = "{FILL_IN}"             # where the gauge stands; negative upwave of the body'
        )
    elif not guess:
        lines.append(
            '# x = "-35 cm"            # a gauge that is not abreast of the body needs this'
        )
    return "\n".join(lines) + "\n"
