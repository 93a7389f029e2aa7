"""What a check is, and running a table of them."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from flumeforce.analysis.flags import Flag
from flumeforce.analysis.run import RunAnalysis


class Reading(NamedTuple):
    """One value of a check's statistic."""

    value: float
    limit: float | None = None  # where it depends on the run
    words: Mapping[str, Any] = {}  # for the check's sentences


Readings = Iterator[Reading]


class Check(NamedTuple):
    flag: str
    statistic: Callable[[RunAnalysis], Iterable[Reading]]  # it gives none where it does not apply
    sentence: str  # what a person would say; a template of {value}, {limit} and the reading's words
    limit: float = 0.0
    is_lower_limit: bool = False
    hint: str = ""  # what to look at, in sentences; a template
    spoils: tuple[str, ...] = ()  # the groups of coefficients that it takes out of means
    needs_phase: bool = False  # it says nothing of a regular load with a clock of its own
    of_sleeves: bool = False  # each force sleeve is checked too


def run_checks(checks: Iterable[Check], run: RunAnalysis, stage: str) -> None:
    """Raise the flags of one `stage`. A statistic may depend on those that are already raised."""
    flags = run.flags[stage] = []
    has_phase = not (hasattr(run, "fit") and run.fit.own_window)
    for check in (check for check in checks if has_phase or not check.needs_phase):
        for value, limit, words in check.statistic(run):
            limit = check.limit if limit is None else limit
            if value < limit if check.is_lower_limit else value > limit:
                sentence = check.sentence.format(**{**words, "value": value, "limit": limit})
                hint, remedy = check.hint.format(**words), run.kind.remedies.get(check.flag, "")
                flags.append(
                    Flag(
                        check.flag, sentence, float(value), float(limit), hint, check.spoils, remedy
                    )
                )
