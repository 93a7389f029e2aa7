"""Force sleeves, as the stage `fit` stores them and as sleeves.csv lists them."""

from collections.abc import Iterable, Mapping
from typing import Any

from flumeforce.analysis.flags import Flag
from flumeforce.analysis.results.loads import SleeveFit
from flumeforce.analysis.uncertainty.coefficients import judged
from flumeforce.store.coefficients import described, stored_coefficients

COLUMNS = (
    *("run", "channel", "z", "KC", "Re", "CD", "CD_low", "CD_high", "CM", "CM_low", "CM_high"),
    *("r_squared", "flags", "untrusted", "simulated"),
)
_NUMBERS = {"z": "z", "keulegan_carpenter": "KC", "reynolds": "Re", "r_squared": "r_squared"}


def encode_sleeves(sleeves: Iterable[SleeveFit]) -> list[dict[str, Any]]:
    return [
        {key: float(getattr(sleeve, name)) for name, key in _NUMBERS.items()}
        | {"channel": sleeve.channel, "flags": [list(flag[:5]) for flag in sleeve.flags]}
        | {"coefficients": described({"CD": sleeve.CD, "CM": sleeve.CM})}
        for sleeve in sleeves
    ]


def decode_sleeves(values: Mapping[str, Any]) -> tuple[SleeveFit, ...]:
    return tuple(
        SleeveFit(
            own["channel"],
            **{name: own[key] for name, key in _NUMBERS.items()} | stored_coefficients(own),
            flags=tuple(Flag(*flag) for flag in own["flags"]),
        )
        for own in values.get("sleeves", ())
    )


def sleeve_row(sleeve: SleeveFit, run_flags: Iterable[Flag]) -> dict[str, Any]:
    """Of the run's own flags, only that of diffraction is about every sleeve."""
    shared = [flag for flag in run_flags if flag.name == "diffraction"]
    row: dict[str, Any] = {key: getattr(sleeve, name) for name, key in _NUMBERS.items()}
    pair = judged({"CD": sleeve.CD, "CM": sleeve.CM}, shared)
    for name, own in pair.items():
        row |= {name: own.value, f"{name}_low": own.low, f"{name}_high": own.high}
    return row | {
        "channel": sleeve.channel,
        "flags": ";".join(dict.fromkeys(flag.name for flag in (*sleeve.flags, *shared))),
        "untrusted": ";".join(name for name, own in pair.items() if not own.trusted),
    }
