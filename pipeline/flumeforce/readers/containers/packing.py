"""Stored numbers as the values they stand for, by NetCDF's (CF) attributes in any container."""

import numpy as np

from flumeforce.arrays import Array
from flumeforce.errors import RecordError
from flumeforce.readers.containers.tree import Facts, Tree, Variable

_NEVER_WRITTEN = {"f": 9.969209968386869e36, "i2": -32767, "i4": -2147483647}  # NetCDF's own fills
_OTHER_SCALES = (
    "scalefactor",
    "scale",
    "scaling",
    "scalingfactor",
    "gain",
    "slope",
    "conversion",
    "multiplier",
)


def unpacked(variable: Variable) -> Array:
    """NaN for fill values and outside the valid range, which refer to the numbers as stored."""
    stored, facts, name = variable.values, variable.facts, variable.place[-1]
    missing = _is_filled(variable)
    if str(facts.get("unsigned")).lower() == "true" and stored.dtype.kind == "i":
        stored = stored.view(stored.dtype.str.replace("i", "u"))
    scale, offset = (_number(facts, key, name) for key in ("scalefactor", "addoffset"))
    values = stored.astype(float, copy=False)
    if scale is not None or offset is not None:
        values = values * (scale or 1.0) + (offset or 0.0)
    low, high = facts.get("validrange", (facts.get("validmin"), facts.get("validmax")))
    for limit, is_beyond in ((low, np.less), (high, np.greater)):
        if isinstance(limit, np.number):  # some writers give the limits of packed numbers unpacked
            is_unpacked = limit.dtype.kind == "f" and stored.dtype.kind != "f"
            missing = missing | is_beyond(values if is_unpacked else stored, limit)
    return np.where(missing, np.nan, values) if np.any(missing) else values


def note_other_scale(variable: Variable, own: Facts, tree: Tree) -> None:
    """Of a scale that is no CF attribute, nothing tells whether the values still need it."""
    if {"scalefactor", "addoffset"} & set(variable.facts):
        return
    is_raw = variable.values.dtype.kind != "f"  # a group's "scale" may be the model's
    facts = (tree.facts.get(variable.group, {}) if is_raw else {}) | own
    if other := next((k for k in _OTHER_SCALES if np.any(facts.get(k, 1) != 1)), None):
        tree.notes.append(
            f'gives {variable.place[-1]} a "{other}" of {facts[other]}, which follows no standard '
            "and is not applied. If the values still need it, give it as the channel's gain."
        )


def _is_filled(variable: Variable) -> np.ndarray | bool:
    stored, facts = variable.values, variable.facts
    marks = [facts[key] for key in ("fillvalue", "missingvalue") if key in facts]
    code = "f" if stored.dtype.kind == "f" else stored.dtype.str[1:]
    if variable.axes and "fillvalue" not in facts and code in _NEVER_WRITTEN:
        marks.append(_NEVER_WRITTEN[code])
    if not marks:
        return False
    numbers = np.hstack(marks).astype(float)
    return np.isin(stored, numbers.astype(stored.dtype) if code == "f" else numbers)


def _number(facts: Facts, key: str, name: str) -> float | None:
    if key not in facts:
        return None
    try:
        number = float(str(facts[key]))  # a single-precision 0.001 is meant as 0.001
    except ValueError:
        number = np.nan
    if not np.isfinite(number) or (key == "scalefactor" and not number):
        raise RecordError(
            f'packs {name} with a scale or offset of "{facts[key]}", which cannot be applied. '
            "Export the values unpacked."
        )
    return number
