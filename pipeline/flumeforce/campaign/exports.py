"""A lab's exports sorted by their names: runs, second loggers' files, tares and calibrations."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from flumeforce.campaign.folder import base_of
from flumeforce.readers.record import Record

_STATIC = re.compile(
    r"(?<![a-z])(?:[ck]alib[a-z]*|cal|tares?|tara|zero(?:s|ing)?|still(?:[ _-]?water)?|hammer(?:test)?)"
    r"(?![a-z]|[ _-]?current)|校正|検定|零点|ゼロ点|영점",
    re.I,
)


@dataclass
class Exports:
    """Files are relative to the campaign's folder."""

    runs: dict[str, dict[str, str]] = field(default_factory=dict)  # each one's others, by pattern
    left_out: dict[str, str] = field(default_factory=dict)  # each with its reason


def sort_exports(records: dict[str, Record | None]) -> Exports:
    """A record is None where it cannot be read until a setting is given."""
    static = "looks like a tare, a calibration or a hammer test. If it is a run, give it a row."
    exports = Exports(left_out={file: static for file in records if is_static(file)})
    files = [file for file in records if file not in exports.left_out]
    for group in _same_run(files):
        main = min(
            group, key=lambda f: (Path(f).stem != _base(f, group), not _has_gauge(records[f]))
        )
        partners = [f for f in group if f != main and _are_two_loggers(records[main], records[f])]
        exports.runs |= {file: {} for file in group if file not in partners}
        exports.runs[main] = {_pattern(main, other): other for other in partners}
    endings = {
        _ending(other, main) for main in exports.runs for other in exports.runs[main].values()
    }
    for file, others in exports.runs.items():
        if not others and file.endswith(tuple(e for e in endings if e != Path(file).suffix)):
            exports.left_out[file] = "is a second logger's file, and the first logger's is missing."
    exports.runs = {
        f: exports.runs[f] for f in files if f in exports.runs and f not in exports.left_out
    }
    return exports


def is_static(file: str) -> bool:
    return bool(_STATIC.search(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"\.\w+$", "", file))))


def _same_run(files: list[str]) -> list[list[str]]:
    """X.txt, X.tdms and X-Force.txt; or X-WG.txt and X-Force.txt."""
    stems = {Path(file).with_suffix("") for file in files}
    groups: dict[Path, list[str]] = {}
    for file in files:
        stem = Path(file).with_suffix("")
        groups.setdefault(_without_suffix(stem), []).append(file)
    for file in files:  # where X itself ends in a word, as Run2-Ref does
        stem = Path(file).with_suffix("")
        if stem in groups and _without_suffix(stem) != stem and _without_suffix(stem) not in stems:
            groups[_without_suffix(stem)].remove(file)
            groups[stem].append(file)
    return [group for group in groups.values() if group]


def _without_suffix(stem: Path) -> Path:
    return stem.with_name(base_of(stem.name))


def _base(file: str, group: list[str]) -> str:
    """The part of its name that the group shares."""
    stem = Path(file).stem
    is_shared = all(Path(other).stem.startswith(stem) for other in group)
    return stem if is_shared else base_of(stem)


def _has_gauge(record: Record | None) -> bool:
    return record is not None and any(c.unit in ("m", "cm", "mm") for c in record.channels)


def _are_two_loggers(first: Record | None, second: Record | None) -> bool:
    """Two runs of one logger have the same columns."""
    if not (first and second):
        return False
    names = [{c.name for c in record.channels} for record in (first, second)]
    if names == [{None}, {None}]:
        return len(first.channels) != len(second.channels)
    return not names[0] & names[1]


def _ending(file: str, main: str) -> str:
    return Path(file).name.removeprefix(_base(main, [main, file]))


def _pattern(main: str, other: str) -> str:
    is_whole = _base(main, [main, other]) == Path(main).stem
    return "{folder}/" + ("{stem}" if is_whole else "{base}") + _ending(other, main)
