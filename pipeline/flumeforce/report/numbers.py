"""Numbers as a reader wants them, to the digits that their uncertainty warrants."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from flumeforce.analysis.coefficient import is_asymmetric

_MOST_DECIMALS = 8


def shown(value: Any, digits: int = 4) -> str:
    """To so many significant digits; empty if there is no value."""
    if not isinstance(value, float):
        return "" if value is None else str(value)
    if not math.isfinite(value):
        return ""
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:.0f}" if 1 <= abs(rounded) / 10**digits < 1e4 else f"{value:.{digits}g}"


def span(values: Iterable[float], digits: int = 3) -> str:
    """Such as "2.2 to 22"."""
    ordered = sorted(values)
    return " to ".join(dict.fromkeys(shown(float(ordered[end]), digits) for end in (0, -1)))


def result_span(values: Iterable[float]) -> str:
    """Such as "1.10 to 1.34": a zero is a digit that was measured."""
    ends = map(float, span(values).split(" to "))
    return " to ".join(f"{end:#.3g}" if abs(end) < 100 else shown(end) for end in ends)


def to_digits_of(half_width: float, *values: float) -> list[str]:
    """Rounded at the first digit of `half_width`, or at its second if the first is below 3."""
    place = math.floor(math.log10(half_width / 3)) if half_width > 0 else -3
    decimals = min(-place, _MOST_DECIMALS)
    return [f"{round(value, decimals):z.{max(decimals, 0)}f}" for value in values]


def interval_of(row: Mapping[str, Any], column: str) -> tuple[float, float, float] | None:
    """The value, and the ends of its interval if it has one."""
    cells = [row.get(column + end) for end in ("", "_low", "_high")]
    numbers = [cell for cell in cells if isinstance(cell, float) and math.isfinite(cell)]
    return (numbers[0], numbers[1], numbers[2]) if len(numbers) == 3 else None


def with_interval(row: Mapping[str, Any], column: str) -> str:
    interval = interval_of(row, column)
    return plus_minus(*interval) if interval else shown(row.get(column))


def plus_minus(value: float, low: float, high: float) -> str:
    half = (high - low) / 2
    if not half > 0:
        return shown(value)
    above, below = to_digits_of(half, high - value, value - low)
    if is_asymmetric(value, low, high) and above != below:
        return "{} ({} to {})".format(*to_digits_of(half, value, low, high))
    return "{} ± {}".format(*to_digits_of(half, value, half))
