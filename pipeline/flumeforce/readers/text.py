"""Bytes to text, for records and for the files that people write."""

import codecs
import re
import unicodedata

from flumeforce.errors import RecordError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ODD = 0.2  # of the characters outside ASCII
_SIGNS = "°µμ±²³·・℃×Ωε"


def wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, by the byte-order mark or by the zero bytes of ASCII."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return None if encoding == "utf-8-sig" else encoding
    even, odd = data[:2000:2], data[1:2000:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.6 * len(zeros) > 1 and others.count(0) < 0.05 * len(others):
            return encoding
    return None


def decode_text(data: bytes, *, encoding: str | None = None) -> str:
    encoding = encoding or encoding_of(data)[0]
    try:
        return data.decode(encoding).removeprefix("\ufeff")
    except (UnicodeError, LookupError) as problem:
        raise RecordError(f"is not {encoding} text ({problem}). Set record.encoding.") from None


def encoding_of(data: bytes) -> tuple[str, bool]:
    """Unicode by its own marks, or the code page that reads most like words; and if that is sure."""
    if wide := wide_encoding(data):
        return wide, True
    oddness = {}
    for candidate in ("utf-8", "cp1252", "cp932", "cp949"):
        try:
            text = data.decode(candidate)
        except UnicodeDecodeError:
            continue
        if candidate == "utf-8":
            return candidate, True
        oddness[candidate] = _oddness(candidate, text)
    if not oddness:
        raise RecordError(
            "is in none of UTF-8, UTF-16, CP932, CP949 and CP1252. Save it as UTF-8 or, for a "
            "record, set record.encoding."
        )
    best, runner_up, *_ = *sorted(oddness.values()), 1.0
    return min(oddness, key=oddness.__getitem__), best < _ODD and runner_up - best > _ODD


def is_unicode(data: bytes) -> bool:
    return bool(wide_encoding(data)) or data.decode(errors="ignore").encode() == data


def _oddness(encoding: str, text: str) -> float:
    """Per character outside ASCII. Short headers are too little for statistical detectors."""
    runs = re.findall(r"[^\x00-\x7f]+", text)[:2000]
    odd = sum(not _is_usual(character, encoding) for run in runs for character in run)
    if encoding == "cp1252":  # accents come one or two at a time, beside plain letters
        odd += sum(len(run) for run in runs if len(run) > 2)
        odd += len(re.findall(r"(?<![A-Za-z])[À-ÿ]{2}(?![A-Za-z])", text))
    else:
        odd += len(re.findall(r"[a-z][\u3400-\ud7ff](?![^\x00-\x7f])", text))
    return odd / max(sum(map(len, runs)), 1)


def _is_usual(character: str, encoding: str) -> bool:
    if character in _SIGNS:
        return True
    if encoding == "cp1252":
        return "À" <= character <= "ÿ" or character in "–’“”€\xa0"
    code = character.encode(encoding, "replace")
    if encoding == "cp932":  # kana, symbols and the common kanji
        return len(code) == 2 and code[0] <= 0x98
    return (
        len(code) == 2 and code[1] >= 0xA1 and (0xB0 <= code[0] <= 0xC8 or code[0] in (0xA1, 0xA3))
    )


def folded(name: str) -> str:
    """`name` for comparison: in one case, width and spacing."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())
