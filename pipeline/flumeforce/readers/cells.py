"""What one cell of a table holds: a number, a clock stamp, a mark, a name or a unit."""

import re
import unicodedata
from functools import lru_cache

from flumeforce.settings.units import in_symbols

NUMBER, STAMP, MARK, TEXT, EMPTY = "nsmte"

_NUMBER = re.compile(r"[-+−]?\s*(?:\d+(?:[.,']\d*| \d{3})*|[.,]\d+)(?:[eEdD][-+]?\d+)?")
TIME_OF_DAY = r"(?<![\d:+])(\d{1,2}):(\d{2})(?::(\d{2}))?(?:[.,:](\d+))?\s*([AaPp][Mm])?"
_DATE = (
    r"(?:'?\d{1,4}[-/.年]\d{1,2}[-/.月]\d{1,4}日?"
    r"|\d{1,2}[-/. ]+[A-Za-z]{3,9}[-/., ]+\d{2,4}|[A-Za-z]{3,9}\.? \d{1,2},? \d{4})"
)
ZONE = (
    r"\s*(?:(?:UTC|GMT)?(?P<sign>[-+])(?P<zone_hours>\d\d?)(?::?(?P<zone_minutes>\d\d))?"
    r"|Z|UTC|[A-Z]{2,3}T)"
)
_STAMP = re.compile(rf"{_DATE}|(?:{_DATE}[ T_,-]*)?{TIME_OF_DAY}(?:{ZONE})?")
OVER_RANGE = re.compile(
    r"[-+]?\s*(?:over.*|under.*|ovr|ovf|o\.?[lfr]\.?|inf(?:inity)?|∞|1\.#inf\d*)|\+{3,}|-{5,}", re.I
)
MISSING = re.compile(
    r"-?nan|n/?a|#n/a|#[\w/]+[!?]|null|none|burn\s*out|error|err|[-*?–—]+|##+|-?1\.#\w+|", re.I
)

_SECONDS = {
    name: seconds
    for seconds, names in {
        1e-9: "ns nsec nanosecond nanoseconds нс",
        1e-6: "us μs usec μsec micros microsecond microseconds мкс 微秒 マイクロ秒",
        1e-3: "ms msec msecs msek millis millisec millisecond milliseconds millisekunden "
        "millisecondes milisegundos мс мсек ミリ秒 毫秒 밀리초",
        1.0: "s sec secs second seconds sek sekunden secondes seg segundos secondi с сек 秒 초",
        60.0: "min mins minute minutes minuten minutos minuti мин 分 分钟 분",
        3600.0: "h hr hrs hour hours stunden heures horas ч час 小时",
        86400.0: "d day days",
    }.items()
    for name in names.split()
}
_UNIT = re.compile(
    r"(?:[kcmuμnM]?(?:m|s|N|V|A|g|gf|Pa|Hz|bar|ST|ε|strain|Nm)|lbf?|in|ft|sec"
    r"|°?[CF]|K|%|-|deg(?: ?[CF])?|rad|counts?|dB|psi|inHg|l|ml|ue)"
    r"(?:\^?\d)?(?:[/*·・. -](?:[kcm]?[msVN]|sec|h|min)(?:\^?-?\d)?)?"
)
_BRACKETED = re.compile(r"(.*?)\s*(?:\[([^\[\]]*)\]|\(([^()]*)\))")
_UNIT_PLACE = re.compile(r"\(([^()]+)\)$|(?:[,/]| in )\s*([^\W\d]+\.?)$|_([hd])$")
_SUFFIXED = re.compile(
    r"(.+?)\s*(?:_|\s/\s|/| (?=[cm]?m[/_]s))"
    r"([cm]?m[/_]s|k?N/m|mV/V|°[CF]|[cm]?m|m?s|sec|k?N|Nm|m?V|k?gf|mbar|k?Pa)"
)


@lru_cache(4096)  # the head is looked at several times
def kind_of(cell: str) -> str:
    if not cell:
        return EMPTY
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell)
    if _NUMBER.fullmatch(cell):
        return STAMP if cell.count(".") == 2 and _STAMP.fullmatch(cell) else NUMBER
    if _STAMP.fullmatch(cell):
        return STAMP
    return MARK if MISSING.fullmatch(cell) or OVER_RANGE.fullmatch(cell) else TEXT


def is_unit(cell: str) -> bool:
    bare = unicodedata.normalize("NFKC", cell)
    return bool(
        _UNIT.fullmatch(bare)
        or _UNIT.fullmatch(in_symbols(bare))
        or re.fullmatch(r"\[.*\]|\([^()]*\)", bare)
    )


def bare_unit(cell: str) -> str | None:
    bare = re.sub(r"^[\[(](.*)[\])]$", r"\1", cell).strip()
    return bare if kind_of(bare) == NUMBER else bare.strip(" -") or None


def seconds_in(unit: str | None) -> float | None:
    return _SECONDS.get(unicodedata.normalize("NFKC", unit or "").casefold().removesuffix("."))


def unit_in_time_name(name: str) -> str | None:
    """Of `ms`, `time_min` or `tHours`. A last letter alone may name a signal, as in t_h."""
    last = re.split(r"[\W_]+|(?<=[a-z])(?=[A-Z])", name)[-1]
    is_plain = len(last) > 1 or name == last or name.endswith(f", {last}")
    return last if seconds_in(last) and is_plain else None


def possible_unit(name: str) -> str:
    """What stands in a time's name where a unit would: `Time (ticks)`, `Zeit in Takten`, `t_h`."""
    found = _UNIT_PLACE.search(unicodedata.normalize("NFKC", name))
    return found[found.lastindex or 0].strip() if found else ""


def is_time_unit(unit: str | None) -> bool:
    """Also one that names its zero, as "days since 1950-01-01" does."""
    return bool(seconds_in((unit or "").casefold().partition(" since ")[0]))


def name_and_unit(heading: str) -> tuple[str, str | None]:
    """`WP_2 [m]`, `Force X (N)` and `wp5_m` each name their unit; `gauge (left)` does not."""
    plain = heading.translate(str.maketrans("（）［］", "()[]"))
    if (found := _BRACKETED.fullmatch(plain)) and found[1]:
        if found[2] is not None or is_unit(found[3].strip()) or is_time_unit(found[3]):
            return found[1], (found[2] or found[3] or "").strip() or None
    elif found := _SUFFIXED.fullmatch(plain):
        return found[1], found[2].replace("_", "/")
    return heading, None
