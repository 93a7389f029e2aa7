"""Rendering a page, and the index of all reports."""

import html
import math
import re
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from filelock import FileLock

from flumeforce.analysis.coefficient import is_asymmetric
from flumeforce.errors import OwnershipError
from flumeforce.files import write_atomically
from flumeforce.report.labels import caption, subscripted, symbol
from flumeforce.store.ownership import LOCK, owning
from flumeforce.store.recognition import Maker


def shown(value: Any) -> str:
    """A value as a reader wants it: four significant digits."""
    if isinstance(value, float):
        return (
            (f"{value:.0f}" if 1e4 <= abs(value) < 1e7 else f"{value:.4g}")
            if math.isfinite(value)
            else ""
        )
    return "" if value is None or isinstance(value, jinja2.Undefined) else str(value)


def with_interval(row: Mapping[str, Any], column: str) -> str:
    if column not in row or f"{column}_high" not in row:
        return shown(row.get(column))
    return plus_minus(row[column], row[f"{column}_low"], row[f"{column}_high"])


def plus_minus(value: float, low: float, high: float) -> str:
    """`value` with its interval, to the digits that the interval warrants."""
    half = (high - low) / 2
    digits = min(max(1 - math.floor(math.log10(half)), 0), 4) if half > 0 else 3
    if is_asymmetric(value, low, high):
        return f"{value:z.{digits}f} ({low:z.{digits}f} to {high:z.{digits}f})"
    return f"{value:z.{digits}f} ± {half:.{digits}f}"


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("flumeforce.report"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(shown=shown, with_interval=with_interval, plus_minus=plus_minus)
    environment.filters.update(symbol=symbol, subscripted=subscripted)
    environment.globals.update(caption=caption)
    return environment


def write_page(path: Path, template: str, **content: Any) -> Path:
    return write_atomically(path, _environment().get_template(template).render(content))


def write_site_index(reports: Path) -> Path | None:
    """Link every campaign and paper that has a page under `reports`, unless the user has an index."""
    with FileLock(reports / LOCK), suppress(OwnershipError), owning(reports, Maker.INDEX):
        sections = {
            heading: [
                (page.relative_to(reports).as_posix(), _title(page))
                for page in sorted(reports.glob(pattern))
            ]
            for heading, pattern in (
                ("Campaigns", "*/index.html"),
                ("Papers", "papers/*/index.html"),
            )
        }
        return write_page(reports / "index.html", "site.html", title="Reports", sections=sections)
    return None


def _title(page: Path) -> str:
    with page.open(encoding="utf-8", errors="replace") as file:
        found = re.search(r"<title>(.*?)</title>", file.read(1 << 14), re.S)
    return html.unescape(found[1]) if found else page.parent.name
