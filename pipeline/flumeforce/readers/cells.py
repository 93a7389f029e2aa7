"""What one cell of a table holds: a number, a clock stamp, a mark, a name or a unit."""

import re
import unicodedata
from functools import lru_cache

NUMBER, STAMP, MARK, TEXT, EMPTY = "nsmte"

_NUMBER = re.compile(r"[-+−]?\s*(?:\d+(?:[.,']\d*| \d{3})*|[.,]\d+)(?:[eEdD][-+]?\d+)?")
TIME_OF_DAY = r"(?<![\d:+])(\d{1,2}):(\d{2})(?::(\d{2}))?(?:[.,:](\d+))?\s*([AaPp][Mm])?"
_DATE = (
    r"(?:'?\d{1,4}[-/.年]\d{1,2}[-/.月]\d{1,4}日?"
    r"|\d{1,2}[-/. ]+[A-Za-z]{3,9}[-/., ]+\d{2,4}|[A-Za-z]{3,9}\.? \d{1,2},? \d{4})"
)
_STAMP = re.compile(rf"{_DATE}|(?:{_DATE}[ T_,-]*)?{TIME_OF_DAY}\s*(?:Z|UTC|[-+]\d\d:?\d\d)?")
OVER_RANGE = re.compile(
    r"[-+]?\s*(?:over.*|under.*|ovr|ovf|o\.?[lfr]\.?|inf(?:inity)?|∞|1\.#inf\d*)|\+{3,}|-{5,}", re.I
)
MISSING = re.compile(
    r"-?nan|n/?a|#n/a|#[\w/]+[!?]|null|none|burn\s*out|error|err|[-*?–—]+|##+|-?1\.#\w+|", re.I
)

SECONDS = {
    "ms": 1e-3,
    "msec": 1e-3,
    "us": 1e-6,
    "μs": 1e-6,
    "usec": 1e-6,
    "ns": 1e-9,
    "min": 60.0,
    "h": 3600.0,
}
SECONDS |= dict.fromkeys(("s", "sec", "secs", "second", "seconds", "秒", "초"), 1.0)
_UNIT = re.compile(
    r"(?:[kcmuμnM]?(?:m|s|N|V|A|g|gf|Pa|Hz|bar|ST|ε|strain|Nm)|lbf?|in|ft|[Vv]olts?|sec(?:onds?)?"
    r"|°?[CF]|K|%|-|deg(?:rees| ?[CF])?|Degrees|rad|counts?|dB|psi|inHg|l|ml|ue)"
    r"(?:\^?\d)?(?:[/*·・. -](?:[kcm]?[msVN]|sec|h|min)(?:\^?-?\d)?)?"
)
_BRACKETED = re.compile(r"(.*?)\s*(?:\[([^\[\]]*)\]|\(([^()]*)\))")
_SUFFIXED = re.compile(r"(.+?)\s*(?:_|\s/\s|/)(°[CF]|[cm]?m|m?s|sec|k?N|Nm|m?V|k?gf|mbar|k?Pa)")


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
    return bool(_UNIT.fullmatch(bare) or re.fullmatch(r"\[.*\]|\([^()]*\)", bare))


def bare_unit(cell: str) -> str | None:
    return re.sub(r"^[\[(](.*)[\])]$", r"\1", cell).strip(" -") or None


def seconds_in(unit: str | None) -> float | None:
    return SECONDS.get(unicodedata.normalize("NFKC", unit or "").casefold())


def name_and_unit(heading: str) -> tuple[str, str | None]:
    """`WP_2 [m]`, `Force X (N)` and `wp5_m` each name their unit; `gauge (left)` does not."""
    plain = heading.translate(str.maketrans("（）［］", "()[]"))
    if (found := _BRACKETED.fullmatch(plain)) and found[1]:
        if found[2] is not None or is_unit(found[3].strip()) or seconds_in(found[3]):
            return found[1], (found[2] or found[3] or "").strip() or None
    elif found := _SUFFIXED.fullmatch(plain):
        return found[1], found[2]
    return heading, None
