"""Finding a channel's column in a run's files."""

from flumeforce.campaign.loading import Run
from flumeforce.errors import RecordError
from flumeforce.readers.formats import read_record
from flumeforce.readers.record import Record, RecordChannel
from flumeforce.readers.text import folded


class RunFiles:
    """Reads each of a run's files once."""

    def __init__(self, run: Run) -> None:
        self.run, self.notes = run, list[str]()
        self._records: dict[tuple[str, float | None], Record] = {}

    def column(self, name: str, file: str, *, key: str = "column") -> RecordChannel:
        """The column of `file` that the setting `key` of the channel `name` asks for."""
        channel, options = self.run.settings.channels[name], self.run.settings.record.model_dump()
        rate = options["sample_rate"] = channel.sample_rate or options["sample_rate"]
        if (file, rate) not in self._records:
            self._records[file, rate] = read_record(self.run.folder / file, **options)
            self.notes += self._records[file, rate].notes
        columns, wanted = (
            self._records[file, rate].channels,
            getattr(channel, key) or channel.column,
        )
        found = _matches(columns, wanted)
        if len(found) == 1:
            return found[0]
        numbered = isinstance(wanted, int) or found
        listed = ", ".join(
            f"{c.name or 'unnamed'} (column {c.position})" if numbered or not c.name else c.name
            for c in (found or columns)[:40]
        )
        raise RecordError(
            f'channel "{name}" wants column "{wanted}", but {file} has {listed}. '
            f"Set channels.{name}.{key} in campaign.toml{' to a position' if found else ''}."
        )


def _matches(columns: tuple[RecordChannel, ...], wanted: int | str) -> list[RecordChannel]:
    """By position; or by name, exactly if any does, and else in any case, width or spacing."""
    if isinstance(wanted, int):
        return [c for c in columns if c.position == wanted]
    exact = [c for c in columns if wanted in (c.name, c.heading)]
    loose = [
        c for c in columns if folded(wanted) in (folded(c.name or ""), folded(c.heading or ""))
    ]
    return exact or loose
