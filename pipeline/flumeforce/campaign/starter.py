"""Starting a campaign from a lab's exports, or adding exports to one."""

import glob
import os
import shutil
from collections import Counter
from dataclasses import dataclass, field, replace
from filecmp import cmp
from pathlib import Path

from flumeforce.campaign.exports import is_static, sort_exports
from flumeforce.campaign.first_settings import settings_text
from flumeforce.campaign.folder import files_under, is_record, run_table_of, why_no_run
from flumeforce.campaign.loading import Run, load_campaign
from flumeforce.campaign.run_table import runs_without_table
from flumeforce.campaign.table_file import RunTable, append_rows, read_run_table
from flumeforce.errors import CampaignError, RecordError
from flumeforce.files import replacing, write_atomically
from flumeforce.readers.formats import read_record
from flumeforce.readers.record import Record


@dataclass
class Started:
    added: list[str] = field(default_factory=list)  # runs
    skipped: list[str] = field(default_factory=list)  # why a file was left out


def start_campaign(folder: Path, sources: list[Path]) -> Started:
    """Copy the records into `folder` and list them. What is there already is left alone."""
    outcome, is_new = Started(), not (folder / "campaign.toml").exists()
    before = () if is_new else _present_runs(folder)
    given = _expanded(sources) or files_under(folder / "records")
    readable = _readable(given, outcome.skipped)
    if given and not readable:
        raise CampaignError("\n".join(["None of the files is a record.", *outcome.skipped]))
    files = _brought_in(list(readable), folder)
    records = {files[path]: record for path, record in readable.items()}
    serving = {file for run in before for file in run.sources if file != run.file}
    exports = sort_exports(records)
    outcome.skipped += [
        f"{file} {why}" for file, why in exports.left_out.items() if file not in serving
    ]
    runs = {file: others for file, others in exports.runs.items() if file not in serving}
    (folder / "records").mkdir(parents=True, exist_ok=True)
    if is_new:
        first = max(
            (file for file in runs if records[file]), key=lambda file: len(runs[file]), default=None
        )
        own = {"": first, **runs[first]} if first else {}
        read = {pattern: record for pattern, file in own.items() if (record := records[file])}
        write_atomically(folder / "campaign.toml", settings_text(folder.resolve().name, read))
    else:
        outcome.skipped += [
            f'{file} looks like a second logger\'s file. A channel takes it with file = "{pattern}".'
            for others in runs.values()
            for pattern, file in others.items()
            if file not in serving
        ][:1]
    if is_new or run_table_of(folder):
        outcome.added = _list_runs(folder, list(runs), outcome.skipped)
    elif any(Path(file).parent.name != "records" for file in runs):  # only a table can list these
        files_too = sorted({*runs_without_table(folder), *runs} - serving)
        outcome.added = _list_runs(folder, files_too, outcome.skipped)
    return outcome


def _expanded(sources: list[Path]) -> list[Path]:
    """Folders and patterns too: a Windows shell does not expand them."""
    paths: list[Path] = []
    for source in sources:
        found = [source] if source.exists() else sorted(map(Path, glob.glob(str(source))))
        if not found:
            raise CampaignError(f"{source} does not exist.")
        paths += [
            file for path in found for file in (files_under(path) if path.is_dir() else [path])
        ]
    return list(dict.fromkeys(paths))


def _readable(paths: list[Path], skipped: list[str]) -> dict[Path, Record | None]:
    """None for a record that a setting has yet to settle."""
    records: dict[Path, Record | None] = {}
    for path in paths:
        if reason := why_no_run(path) if is_record(path) else "is a backup or no record":
            skipped.append(f"{path} {reason}.")
            continue
        try:
            records[path] = _without_samples(read_record(path))
        except RecordError as problem:
            if "record." in str(problem):
                records[path] = None
            else:
                skipped.append(str(problem))
    return records


def _without_samples(record: Record) -> Record:
    """A folder of exports need not fit in memory."""
    channels, totals = (
        tuple(replace(c, values=c.values[:0].copy(), lines=None) for c in own)
        for own in (record.channels, record.totals)
    )
    return Record(channels, totals=totals)


def _present_runs(folder: Path) -> tuple[Run, ...]:
    """They name the tares, calibrations and second loggers' files that are in use already."""
    try:
        return load_campaign(folder).runs
    except CampaignError:
        return ()


def _brought_in(paths: list[Path], folder: Path) -> dict[Path, str]:
    """Each file's place in the campaign. Folders are kept apart where they have a name in common."""
    home, places = folder.resolve(), {}
    outside: dict[Path, list[Path]] = {}
    for path in paths:
        if path.resolve().is_relative_to(home):
            places[path] = path.resolve()
        else:
            outside.setdefault(path.resolve().parent, []).append(path)
    names = Counter(path.name for members in outside.values() for path in members)
    for parent, members in outside.items():
        root = Path(os.path.commonpath(p for p in outside if p.anchor == parent.anchor))
        apart = home / "records" / (parent.name if parent == root else parent.relative_to(root))
        is_apart = apart.is_dir() or any(
            names[path.name] > 1 or _differs(path, home / "records" / path.name) for path in members
        )
        for path in members:
            keeps_folder = is_apart or (parent != root and is_static(apart.name))
            places[path] = _copied(path, apart if keeps_folder else home / "records", home)
    return {path: places[path].relative_to(home).as_posix() for path in paths}


def _differs(path: Path, target: Path) -> bool:
    return target.exists() and not cmp(path, target, shallow=False)


def _copied(path: Path, into: Path, home: Path) -> Path:
    """Where the file is now. One that was brought in before is not copied again."""
    earlier = (
        into / path.name,
        home / "records" / path.name,
        home / "records" / f"{into.name}_{path.name}",
    )
    for target in earlier:
        if target.exists() and not _differs(path, target):
            return target
    if (target := earlier[0]).exists():
        raise CampaignError(f"{target} exists and differs from {path}. Rename one of them.")
    with replacing(target) as partial:
        shutil.copyfile(path, partial)
    return target


def _list_runs(folder: Path, runs: list[str], skipped: list[str]) -> list[str]:
    path = run_table_of(folder)
    table = (
        read_run_table(path) if path else RunTable(folder / "runs.csv", ["run", "file"], [], ",")
    )
    listed = [dict(zip(table.header, cells, strict=False)) for cells in table.rows]
    files = [
        file for file in runs if file not in {row["file"].replace("\\", "/") for row in listed}
    ]
    taken = {row.get("run") or Path(row["file"]).stem for row in listed}
    names = _names(files, taken)
    if names and (
        not table.delimiter
        or ("run" not in table.header and any(n != Path(f).stem for f, n in names.items()))
    ):
        cause = (
            "needs a column run, to keep their names apart"
            if table.delimiter
            else "is a workbook, which is never rewritten"
        )
        skipped += [
            f"{file}: {table.path.name} {cause}. Add it there as run {name}."
            for file, name in names.items()
        ]
        return []
    if names:
        append_rows(table, [{"run": name, "file": file} for file, name in names.items()])
    return list(names.values())


def _names(files: list[str], taken: set[str]) -> dict[str, str]:
    """A run is called by its file; where that is not enough, by its folders or extension too."""
    names, counts = {}, Counter(Path(file).stem for file in files)
    for file in files:
        stem = Path(file).stem
        folders = Path(file).parent.parts[Path(file).parts[0] == "records" :]
        longer = "_".join([*folders, stem])
        choices = [stem] * (counts[stem] == 1 or not folders) + [
            longer,
            longer + Path(file).suffix,
            file,
        ]
        names[file] = next(name for name in choices if name not in taken)
        taken.add(names[file])
    return names
