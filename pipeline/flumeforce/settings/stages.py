"""A run's settings, sorted by the first stage that reads each."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

from flumeforce.settings.base import FirstRead, Section


def by_stage(settings: Section) -> Mapping[str, dict[str, Any]]:
    """For each stage, the settings that no earlier one reads: by dotted key, and in SI."""
    dumped = settings.model_dump(mode="json", exclude_none=True, exclude={"figures"})
    stages: dict[str, dict[str, Any]] = defaultdict(dict)
    for stage, key, value in _flattened(settings, dumped, "", Section.stage):
        stages[stage][key] = value
    return stages


def _flattened(
    table: Any, dumped: dict[str, Any], prefix: str, stage: str
) -> Iterator[tuple[str, str, Any]]:
    """`table` is a section, or a plain mapping whose keys are first read in `stage`."""
    stages = _stages_of(type(table)) if isinstance(table, Section) else {}
    for key, value in dumped.items():
        if isinstance(value, dict):
            inner = getattr(table, key) if stages else table[key]
            yield from _flattened(inner, value, f"{prefix}{key}.", stages.get(key, stage))
        else:
            yield stages.get(key, stage), prefix + key, value


@cache
def _stages_of(section: type[Section]) -> dict[str, str]:
    return {
        key: next((m.stage for m in field.metadata if isinstance(m, FirstRead)), section.stage)
        for key, field in section.model_fields.items()
    }
