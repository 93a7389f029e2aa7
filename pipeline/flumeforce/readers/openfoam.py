"""OpenFOAM's tables, whose vectors stand in brackets."""

import re
from dataclasses import replace

import numpy as np

from flumeforce.readers.record import Record

_VECTOR_ROW = re.compile(rb"^[ \t]*[-+.\deE]+[ \t]+\(+[-+.\deE]+ [-+.\deE]+ [-+.\deE]+\)", re.M)
_HEADING = re.compile(rb"^# *Time\b.*", re.M)
_PART = re.compile(r"(forces?|moments?)_(?:pressure|viscous|porous)_([xyz])")
_UNITS = {"force": "N", "moment": "N*m"}


def has_vectors(head: bytes) -> bool:
    return bool(_VECTOR_ROW.search(head))


def as_plain_table(content: bytes) -> bytes:
    """`forces(pressure viscous)` becomes forces_pressure_x and five more; lines keep their numbers."""

    def names(group: re.Match[bytes]) -> bytes:
        parts = group[2].split()
        return b" ".join(b"%s_%s_%c" % (group[1], part, axis) for part in parts for axis in b"xyz")

    content = _HEADING.sub(lambda line: re.sub(rb"(\w+)\(([\w ]+)\)", names, line[0]), content)
    return content.translate(bytes.maketrans(b"\t", b" "), b"()")


def with_units_and_totals(record: Record, title: str) -> Record:
    """A load cell feels pressure and friction together, which forces.dat gives only apart."""
    channels, parts = [], dict[str, list]()
    for channel in record.channels:
        name = channel.name or ""
        if found := _PART.fullmatch(name):
            channel = replace(channel, unit=_UNITS[found[1].rstrip("s")])
            parts.setdefault(f"{found[1]}_{found[2]}", []).append(channel)
        elif re.fullmatch(r"(?:total|pressure|viscous|porous)_[xyz]", name):
            channel = replace(channel, unit=_UNITS.get(title.casefold()))
        channels.append(channel)
    totals = [
        replace(
            own[0],
            name=name,
            heading=None,
            values=np.sum([part.values for part in own], axis=0),
            position=channels[-1].position + number,
        )
        for number, (name, own) in enumerate(parts.items(), start=1)
    ]
    return replace(record, channels=tuple(channels), totals=tuple(totals))
