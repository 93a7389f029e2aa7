"""A campaign folder, read and checked as a whole before anything is reduced."""

import copy
import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from flumeforce.campaign.columns import COLUMNS, label_column
from flumeforce.campaign.mistakes import explain, suggestion
from flumeforce.campaign.run_table import RunRow, read_run_rows
from flumeforce.campaign.settings import FORMAT, Settings
from flumeforce.campaign.toml_file import read_toml
from flumeforce.errors import CampaignError

_NOT_EXCLUDED = ("", "0", "no", "n", "false", "-")
_RESERVED_ON_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


@dataclass(frozen=True)
class Run:
    name: str
    stem: str  # the name as it may stand in a file name
    folder: Path  # the campaign's
    file: str  # relative to `folder`
    settings: Settings
    labels: dict[str, str]  # by result column

    @property
    def sources(self) -> list[str]:
        """Every file that ingesting this run reads, relative to `folder`."""
        hammer_tests = [channel.hammer_test for channel in self.settings.channels.values()]
        return list(dict.fromkeys(filter(None, [self.file, *hammer_tests])))

    @property
    def exclusion(self) -> str:
        return exclusion_reason(self.labels)


@dataclass(frozen=True)
class Campaign:
    folder: Path
    runs: tuple[Run, ...]
    warnings: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.folder.name

    @property
    def settings(self) -> Settings:
        """The first run's settings, for what cannot differ between runs (title, figures)."""
        return self.runs[0].settings

    @property
    def title(self) -> str:
        return self.settings.title or self.name


def load_campaign(path: str | Path) -> Campaign:
    folder = Path(path).absolute()
    folder = folder.parent if folder.name == "campaign.toml" else folder
    folder = folder.resolve() if folder.name == ".." else folder
    if not (folder / "campaign.toml").is_file():
        raise CampaignError(
            f"{path} has no campaign.toml. Name a campaign's folder, or make one with "
            "`flumeforce init`."
        )
    shared = read_toml(folder / "campaign.toml")
    if isinstance(shared.get("format"), int) and shared["format"] > FORMAT:
        raise CampaignError(
            f"campaign.toml: format is {shared['format']}, but this flumeforce reads up to "
            f"{FORMAT}. Upgrade flumeforce."
        )
    runs: dict[str, Run] = {}
    stems: set[str] = set()
    for row in read_run_rows(folder):
        if row.name in runs:
            raise CampaignError(
                f'{runs[row.name].file} and {row.file} are both run "{row.name}". '
                "Give each run its own name in runs.csv."
            )
        stem = file_stem(row.name, taken=stems)
        stems.add(stem.casefold())
        labels = {label_column(header): text for header, text in row.labels.items()}
        runs[row.name] = Run(row.name, stem, folder, row.file, _settings_of(row, shared), labels)
    campaign = Campaign(folder, tuple(runs.values()))
    _check_column_names(campaign)
    return campaign


def exclusion_reason(labels: Mapping[str, Any]) -> str:
    """Why the user left a run out of means and trends; empty if they did not."""
    reason = labels.get("exclude") or ""
    return "" if reason.casefold() in _NOT_EXCLUDED else reason


def file_stem(name: str, taken: set[str] | None = None) -> str:
    """`name` made safe for any file system; where that alters it, a hash keeps it distinct."""
    stem = re.sub(r"[^\w.+ -]", "_", name).strip(". +-")[:60].rstrip(". ")
    if (
        stem == name
        and not _RESERVED_ON_WINDOWS.fullmatch(stem)
        and stem.casefold() not in (taken or ())
    ):
        return stem
    return f"{stem.replace('.', '_')}_{hashlib.sha256(name.encode()).hexdigest()[:8]}"


def _settings_of(row: RunRow, shared: dict[str, Any]) -> Settings:
    merged = copy.deepcopy(shared)
    for key, value in row.settings.items():
        *sections, last = key.split(".")
        table = merged
        for section in sections:
            table = table.setdefault(section, {})
            if not isinstance(table, dict):
                raise CampaignError(f'runs.csv: column "{key}" is no setting of a run. Remove it.')
        if sections[:1] == ["channels"] and len(sections) > 1:
            names = list(shared.get("channels", {}))
            if sections[1] not in names:
                raise CampaignError(
                    f'runs.csv: column "{key}" names a channel that campaign.toml does not have. '
                    + suggestion(sections[1], names)
                )
        table[last] = value
    try:
        return Settings.model_validate(merged)
    except ValidationError as error:
        lines = []
        for key, problem in explain(error, Settings)[:6]:
            own = [k for k in row.settings if k.startswith(key) or key.startswith(k)]
            place = f'runs.csv, run "{row.name}"' if own else "campaign.toml"
            if row.settings and not own and problem.startswith(("is missing", "puts", "is not in")):
                place += f' (as it applies to run "{row.name}" of runs.csv)'
            lines.append(f"{place}: {key} {problem}")
        raise CampaignError("\n".join(lines)) from None


def _check_column_names(campaign: Campaign) -> None:
    known = [*COLUMNS, *campaign.runs[0].labels]
    named = {"fit.joint_by": campaign.settings.fit.joint_by}
    for number, figure in enumerate(campaign.settings.figures, start=1):
        named |= {f"figures[{number}].{key}": getattr(figure, key) for key in ("x", "y", "group")}
    for key, column in named.items():
        if column is not None and column not in known:
            raise CampaignError(
                f'campaign.toml: {key} is "{column}", which is no result column or label. '
                + suggestion(column, known)
            )
