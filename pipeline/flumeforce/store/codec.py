"""Any typed result of the analysis to bytes and back, so that a run can be resumed.

The bytes are a line of JSON and then the arrays that it refers to. They are private to the code
that wrote them: a change of that code redoes the stage, and nothing else reads them.
"""

import json
import sys
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from typing import Any

import numpy as np

_PLAIN = {type(None), bool, int, float, str}


def encoded(result: Any, named: Mapping[str, np.ndarray]) -> np.ndarray:
    """An array that is stored anyway, as one of the `named`, is only referred to."""
    names, arrays = {id(array): name for name, array in named.items()}, bytearray()

    def encode(value: Any) -> Any:
        if type(value) in _PLAIN:
            return value
        if isinstance(value, np.generic):
            return encode(value.item())
        if isinstance(value, complex):
            return ["complex", value.real, value.imag]
        if isinstance(value, np.ndarray):
            if id(value) in names:
                return ["named", names[id(value)]]
            arrays.extend(value.tobytes())
            return ["array", value.dtype.str, value.shape, len(arrays) - value.nbytes]
        if stored := _fields_of(value.__class__):
            parts = [encode(getattr(value, name)) if kept else None for name, kept in stored]
            return ["object", type(value).__module__, type(value).__name__, *parts]
        if isinstance(value, Mapping):
            return ["mapping", *([key, encode(item)] for key, item in value.items())]
        return ["set" if isinstance(value, frozenset) else "tuple", *map(encode, _ordered(value))]

    line = json.dumps(encode(result), separators=(",", ":")).encode()
    return np.frombuffer(line + b"\n" + arrays, np.uint8)


def decoded(state: np.ndarray, named: Mapping[str, np.ndarray]) -> Any:
    line, _, arrays = state.tobytes().partition(b"\n")

    def decode(value: Any) -> Any:
        match value:
            case ["complex", real, imaginary]:
                return complex(real, imaginary)
            case ["named", name]:
                return named[name]
            case ["array", dtype, shape, offset]:
                return (
                    np.frombuffer(arrays, dtype, int(np.prod(shape)), offset).reshape(shape).copy()
                )
            case ["object", module, name, *parts]:
                result = getattr(sys.modules[module], name)
                if not (module.startswith("flumeforce.") and (stored := _fields_of(result))):
                    raise ValueError(f"{module}.{name} is no result")
                return result(
                    **{key: decode(part) for (key, _), part in zip(stored, parts, strict=True)}
                )
            case ["mapping", *items]:
                return {key: decode(item) for key, item in items}
            case ["set", *items]:
                return frozenset(map(decode, items))
            case ["tuple", *items]:
                return tuple(map(decode, items))
        return value

    return decode(json.loads(line))


@cache
def _fields_of(result: type) -> list[tuple[str, bool]]:
    """Of a dataclass or a named tuple, each with whether it is stored."""
    if is_dataclass(result):
        return [(field.name, field.metadata.get("stored", True)) for field in fields(result)]
    return [(name, True) for name in getattr(result, "_fields", ())]


def _ordered(values: Any) -> Any:
    """So that the same result gives the same bytes."""
    return sorted(values) if isinstance(values, frozenset) else values
