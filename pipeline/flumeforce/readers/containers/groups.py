"""From a tree to a record. A channel's clock is the nearest that its own groups hold."""

import re
from dataclasses import replace

from flumeforce.errors import RecordError
from flumeforce.readers.containers.columns import Column, columns_of, name_apart
from flumeforce.readers.containers.rates import Rate, stated_rate, stated_start
from flumeforce.readers.containers.time_vectors import (
    SHORT,
    chosen_times,
    is_index,
    on_times,
    serving,
    tells_time,
)
from flumeforce.readers.containers.tree import Place, Tree
from flumeforce.readers.record import ReadOptions, Record, RecordChannel
from flumeforce.readers.time_columns import rises_evenly

# A group with such a name, and no signals, describes the group that holds it.
_SETTINGS = re.compile(r"meta|info|head|config|cfg|setting|setup|param|propert|attr", re.I)
_DESCRIBES = re.compile(rf"{_SETTINGS.pattern}|daq|acq", re.I)


def record_of_tree(tree: Tree, options: ReadOptions) -> Record:
    for order, variable in enumerate(tree.variables):
        variable.facts.setdefault("order", order)
    clocks = _Clocks(tree, columns_of(tree), options)
    if not clocks.signals:
        raise RecordError(
            " ".join(["holds no series of numbers besides time.", *map("It {}".format, tree.notes)])
        )
    name_apart(clocks.signals, tree)
    if options.names_only:
        return Record(tuple(column.channel for column in clocks.signals))
    channels, by_time = [], dict[Column, list[RecordChannel]]()
    for signal in clocks.signals:
        if isinstance(found := clocks.of(signal), Column):
            by_time.setdefault(found, []).append(signal.channel)
        else:
            channels.append(found)
    for time, members in by_time.items():
        channels += on_times(members, time, clocks.facts_around(time), options, tree.notes)
    channels.sort(key=lambda channel: channel.position)
    return Record(tuple(channels), tuple(dict.fromkeys(tree.notes)))


class _Clocks:
    """Sorts the columns into times and signals, and finds each signal's time vector or rate."""

    def __init__(self, tree: Tree, columns: list[Column], options: ReadOptions) -> None:
        self.tree, self.options, wanted = tree, options, options.time_column
        self.chosen = [] if wanted is None or wanted == "none" else chosen_times(columns, wanted)
        self.times = [
            c for c in columns if c in self.chosen or (wanted != "none" and tells_time(c))
        ]
        others = [c for c in columns if not (c in self.times or c.variable.origin or is_index(c))]
        longest = max((column.size for column in others), default=0)
        self.signals = [c for c in others if longest < 4 * SHORT or not self._is_setting(c)]
        self.homes = {
            c.variable.group[:n] for c in self.signals for n in range(len(c.variable.place))
        }
        if not self.times and wanted is None:
            self._guess_times()

    def _is_setting(self, column: Column) -> bool:
        timed = any(
            (t.size, t.variable.group) == (column.size, column.variable.group) for t in self.times
        )
        return column.size < SHORT and not timed and not stated_rate(column.facts, is_own=True)

    def _guess_times(self) -> None:
        """With no clock at all, a first vector that rises evenly is time, whatever its name."""
        groups: dict[tuple[Place, int], list[Column]] = {}
        for column in self.signals:
            groups.setdefault((column.variable.group, column.size), []).append(column)
        for first, *others in groups.values():
            if not others or first.channel.unit or not rises_evenly(first.channel.values):
                continue
            found = self.of(first)
            if isinstance(found, RecordChannel) and not found.sample_rate:
                self.times.append(first)
                self.signals.remove(first)

    def of(self, signal: Column) -> Column | RecordChannel:
        """Its time vector; or its channel, with the rate that is stated or the reason for none."""
        variable = signal.variable
        alike = [time for time in self.times if time.size == signal.size]
        chosen = [time for time in alike if time in self.chosen]
        loose = [time for time in alike if time.number is None or time in chosen]
        beside = [time for time in chosen if time.variable.group == variable.group]
        own = [t for t in alike if t.variable is variable or t.variable.place in variable.axes]
        if own or len(beside) == 1:
            return next(time for time in (*beside, *own) if time in own or not own)
        guess = None
        for depth in range(len(variable.place), -1, -1):
            group, is_own = variable.place[:depth], depth == len(variable.place)
            if rivals := [time for time in loose if self._home(time.variable.group) == group]:
                return self._one_of(signal, [time for time in rivals if time in chosen] or rivals)
            facts = signal.facts if is_own else self._facts(group)
            if (rate := stated_rate(facts, is_own=is_own)) and not rate.is_guess:
                start = stated_start(facts, self.tree.zone, is_own=is_own) if group else {}
                return self._at_rate(signal, rate, start)
            guess = guess or rate
        if chosen:
            return self._one_of(signal, chosen)
        return self._at_guess(signal, guess or self._rate_elsewhere())

    def facts_around(self, time: Column) -> dict:
        return self._facts(self._home(time.variable.group)) | time.facts

    def _home(self, group: Place) -> Place:
        """A group that holds only time serves the nearest one with signals."""
        return next(group[:n] for n in range(len(group), -1, -1) if group[:n] in self.homes)

    def _facts(self, group: Place) -> dict:
        facts: dict = {}
        for place, own in self.tree.facts.items():
            if place[:-1] == group and place not in self.homes and _DESCRIBES.search(place[-1]):
                facts |= own
        return facts | self.tree.facts.get(group, {})

    def _rate_elsewhere(self) -> Rate | None:
        """The one rate that is stated in groups without signals, or that are named as settings."""
        rates = {
            stated_rate(facts, is_own=False)
            for place, facts in self.tree.facts.items()
            if place not in self.homes or (place and _SETTINGS.match(place[-1]))
        }
        sure = [rate for rate in rates if rate and not rate.is_guess]
        return sure[0] if len(sure) == 1 else None

    def _one_of(self, signal: Column, rivals: list[Column]) -> Column | RecordChannel:
        found = serving(signal, rivals, is_ordered=self.tree.is_ordered)
        if len(found) == 1:
            return found[0]
        doubt = (
            f"has several clocks for {signal.label}: {', '.join(t.channel.aliases[0] for t in found)}. "
            "Set record.time_column, or each channel's own time_column."
        )
        return replace(signal.channel, rate_doubt=doubt)

    def _at_rate(self, signal: Column, rate: Rate, start: dict) -> RecordChannel:
        own = stated_start(signal.facts, self.tree.zone, is_own=True)
        timing = own if own != {"start": 0.0} else start
        return replace(signal.channel, sample_rate=rate.hertz, rate_doubt=rate.doubt, **timing)

    def _at_guess(self, signal: Column, guess: Rate | None) -> RecordChannel:
        if guess and guess.hertz and not self.options.sample_rate:
            self.tree.notes.append(
                f"has no clock for certain, and is taken to be sampled at the {guess.hertz:g} Hz "
                "that it mentions. Set record.sample_rate to settle it."
            )
            return self._at_rate(signal, guess, {})
        doubt = f"gives no clock for {signal.label}. Set record.sample_rate or record.time_column."
        return self._at_rate(signal, Rate(None, doubt), {})
