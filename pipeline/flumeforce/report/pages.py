"""Rendering a page, and the index of all reports."""

import html
import re
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from filelock import FileLock

from flumeforce import __version__
from flumeforce.errors import OwnershipError
from flumeforce.files import write_atomically
from flumeforce.report.concerns import concerns_of
from flumeforce.report.labels import caption, in_text, subscripted, symbol
from flumeforce.report.numbers import plus_minus, shown, with_interval
from flumeforce.store.ownership import LOCK, owning
from flumeforce.store.recognition import Maker


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("flumeforce.report"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(shown=shown, with_interval=with_interval, plus_minus=plus_minus)
    environment.filters.update(symbol=symbol, in_text=in_text, subscripted=subscripted)
    environment.globals.update(caption=caption, concerns_of=concerns_of, version=__version__)
    return environment


def write_page(path: Path, template: str, **content: Any) -> Path:
    return write_atomically(path, _environment().get_template(template).render(content))


def write_site_index(reports: Path) -> Path | None:
    """Link every campaign and paper that has a page under `reports`, unless the user has an index."""
    with FileLock(reports / LOCK), suppress(OwnershipError), owning(reports, Maker.INDEX):
        sections = {
            heading: [
                (page.relative_to(reports).as_posix(), *_title_and_summary(page))
                for page in sorted(reports.glob(pattern))
            ]
            for heading, pattern in (
                ("Campaigns", "*/index.html"),
                ("Papers", "papers/*/index.html"),
            )
        }
        return write_page(reports / "index.html", "site.html", title="Reports", sections=sections)
    return None


def _title_and_summary(page: Path) -> tuple[str, str]:
    with page.open(encoding="utf-8", errors="replace") as file:
        head = file.read(1 << 14)
    title = re.search(r"<title>(.*?)</title>", head, re.S)
    summary = re.search(r'<meta name="description" content="(.*?)">', head, re.S)
    return (
        html.unescape(title[1]) if title else page.parent.name,
        html.unescape(summary[1]) if summary else "",
    )
