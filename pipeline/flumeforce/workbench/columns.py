"""The columns of a run's files, each with the channel that reads it."""

import json
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import tomlkit
from pydantic import ValidationError

from flumeforce.campaign.first_settings import FILL_IN, settings_text
from flumeforce.campaign.loading import merged_settings, resolved_file
from flumeforce.errors import FlumeforceError
from flumeforce.readers.formats import read_record
from flumeforce.readers.record import Record, RecordChannel
from flumeforce.settings.record import RecordSettings
from flumeforce.signals.series import Signal
from flumeforce.simulation.mark import is_simulated
from flumeforce.workbench.draft import Draft, inside
from flumeforce.workbench.stamps import Stamp, stamp_of
from flumeforce.workbench.traces import Trace


@dataclass(frozen=True)
class Column:
    file: str  # as a channel names it; "" for the run's own
    head: RecordChannel  # without its samples
    trace: dict[str, Any]
    key: str  # the name that `init` gives its channel
    keys: dict[str, Any]  # and what it writes there
    hint: str  # what it may measure
    simulated: bool

    def is_read_by(self, channel: dict[str, Any]) -> bool:
        wanted = channel.get("column")
        is_named = isinstance(wanted, int | str) and Record((self.head,)).matching(wanted)
        return bool(is_named) and channel.get("file", "") == self.file


def columns_of(draft: Draft, run: str) -> tuple[list[Column], list[str]]:
    """With the reason for each file that cannot be read."""
    row, columns, problems = draft.row(run), list[Column](), []
    options = RecordSettings()
    with suppress(ValidationError, FlumeforceError):  # the form shows these beside their fields
        options = RecordSettings.model_validate(
            merged_settings(row, draft.shared).get("record", {})
        )
    for pattern in ("", *draft.other_files):
        try:
            path = inside(
                draft.folder, resolved_file(draft.folder, pattern or row.file, row.name, row.file)
            )
            columns += _read(path, stamp_of(path), options.model_dump_json(), pattern)
        except FlumeforceError as problem:
            problems.append(str(problem))
    return columns, problems


@lru_cache(maxsize=64)
def _read(path: Path, _: Stamp, options: str, pattern: str) -> list[Column]:
    record = read_record(path, **json.loads(options))
    started: Any = tomlkit.parse(settings_text("", {pattern: record}))["channels"]
    columns, simulated = [], is_simulated(path)
    for own, (key, keys) in zip((*record.channels, *record.totals), started.items(), strict=True):
        remark = keys["measures"].trivia.comment.removeprefix("# ")
        is_guess = keys["measures"] == FILL_IN and remark.startswith("perhaps")
        trace = Trace(Signal(own.values, own.sample_rate or 1.0, own.start)).points()
        head = RecordChannel(
            own.name,
            own.unit,
            own.values[:0].copy(),
            own.position,
            own.sample_rate,
            heading=own.heading,
            aliases=own.aliases,
        )
        hint = remark.partition(":")[0] if is_guess else ""
        columns.append(Column(pattern, head, trace, key, keys.unwrap(), hint, simulated))
    return columns
