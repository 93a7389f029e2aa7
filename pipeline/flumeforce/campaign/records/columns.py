"""Finding a channel's column in a run's files."""

from flumeforce.campaign.loading import Run
from flumeforce.errors import RecordError
from flumeforce.readers.formats import read_record
from flumeforce.readers.record import Record, RecordChannel
from flumeforce.readers.resampling import resampled


class RunFiles:
    """Reads each of a run's files once."""

    def __init__(self, run: Run) -> None:
        self.run, self.notes = run, list[str]()
        self._records: dict[tuple, Record] = {}

    def column(self, name: str, file: str, *, key: str = "column") -> RecordChannel:
        """The column of `file` that the setting `key` of the channel `name` asks for."""
        channel, record = self.run.settings.channels[name], self._record(name, file)
        wanted = getattr(channel, key) or channel.column
        found = record.matching(wanted)
        if len(found) == 1:
            return self._on_even_steps(found[0], file)
        if not found and Record(record.empty).matching(wanted):
            raise RecordError(
                f'channel "{name}" wants column "{wanted}", which is empty in {file}. Check that '
                "the sensor was logged, and export it again."
            )
        numbered = isinstance(wanted, int) or found
        listed = ", ".join(
            f"{c.name or 'unnamed'} (column {c.position})" if numbered or not c.name else c.name
            for c in (found or (*record.channels, *record.totals))[:40]
        )
        raise RecordError(
            f'channel "{name}" wants column "{wanted}", but {file} has {listed}. '
            f"Set channels.{name}.{key} in campaign.toml{' to a position' if found else ''}."
            + "".join(f" {note}" for note in record.notes)
        )

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def _record(self, name: str, file: str) -> Record:
        channel, options = self.run.settings.channels[name], self.run.settings.record.model_dump()
        for key in ("sample_rate", "time_column"):
            options[key] = getattr(channel, key) or options[key]
        if (reading := (file, *options.values())) not in self._records:
            self._records[reading] = read_record(self.run.folder / file, **options)
            for note in self._records[reading].notes:
                self.note(note)
        return self._records[reading]

    def _on_even_steps(self, column: RecordChannel, file: str) -> RecordChannel:
        if column.times is None:
            return column
        even = resampled(column)
        self.note(f"{file} has uneven time steps, and was resampled at {even.sample_rate:g} Hz.")
        return even
