"""A TDMS file's segments may each describe a channel anew, and npTDMS keeps only the last word."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from nptdms.reader import TdmsReader

from flumeforce.errors import RecordError

_STARTS = ("wf_start_time", "wf_start_offset")
_FIXED = ("wf_increment", "unit_string")
_LATENESS = 0.25  # s; a computer stamps each block a little late
_DRIFT = 1e-3  # of its clock against the logger's


@contextmanager
def one_recording() -> Iterator[None]:
    """While a file is opened, each channel keeps its first start, and must run on from it."""
    original = TdmsReader._update_object_properties

    def update(reader: Any, properties: Any, *more: Any) -> None:
        for path, pairs in (properties or {}).items():
            before, own = getattr(reader, "counted", {}).get(path), reader.object_metadata.get(path)
            # Properties that come without samples, or replace LabVIEW's default, are a correction.
            if before and own.num_values > before and own.properties.get("wf_increment") != 1:
                _check(path, own.properties, dict(pairs), before)
                kept = own.properties.keys() & _STARTS
                properties[path] = [pair for pair in pairs if pair[0] not in kept]
        original(reader, properties, *more)
        reader.counted = {path: own.num_values for path, own in reader.object_metadata.items()}

    TdmsReader._update_object_properties = update
    try:
        yield
    finally:
        TdmsReader._update_object_properties = original


def _check(path: str, first: dict[str, Any], later: dict[str, Any], samples: int) -> None:
    changes = [
        f"{key} changes from {first[key]} to {later[key]}"
        for key in _FIXED
        if first.get(key) and later.get(key) and _differ(first[key], later[key])
    ]
    shift = sum(
        _seconds(later[k]) - _seconds(first[k]) for k in _STARTS if k in later and k in first
    )
    is_in_seconds = first.get("wf_xunit_string", "s") == "s"
    if shift and is_in_seconds and (elapsed := samples * first.get("wf_increment", 0)):
        pause = shift - elapsed
        if abs(pause) > _LATENESS + _DRIFT * elapsed:
            changes.append(f"its clock jumps by {pause:.3g} s")
    if changes:
        raise RecordError(
            f"has a second recording in {path} after sample {samples}, where {changes[0]}. "
            "Give each recording its own file."
        )


def _differ(a: Any, b: Any) -> bool:
    return abs(a / b - 1) > _DRIFT if isinstance(a, float) and isinstance(b, float) else a != b


def _seconds(value: Any) -> float:
    if hasattr(value, "second_fractions"):
        return float(value.seconds) + float(value.second_fractions) / 2**64
    return value if isinstance(value, int | float) else 0.0
