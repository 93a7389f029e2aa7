"""Knowing flumeforce's files in a folder that does not list them.

The first release kept no list, and a list can be lost. A file counts only if its content says both
that it is ours and that it belongs under that name, so that a user's copy of one does not.
"""

import html
import re
from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path
from urllib.parse import unquote

from flumeforce.campaign.loading import file_stem

_STAGES = ("ingest", "waves", "kinematics", "fit", "separate", "summarize", "plot", "report")
_FIGURE = (".png", ".pdf", ".csv")
_RUN_TABLE, _POOLED_TABLE = b"run,status,message,flags", b"group,coefficient,method,value,"
_PAGE = re.compile(
    r'<!doctype html>\s<html lang="en">\s<head>.*?<title>(.*?)</title>.*?</style>.*?<nav>', re.S
)


class Maker(StrEnum):
    RESULTS = "results of a campaign"
    REPORT = "report of a campaign"
    COMPARISON = "comparison"
    PAPER = "page of a paper"
    DESIGN = "loads of a design"
    INDEX = "index of reports"


# What marks each maker's index.html, and the files that come with it.
FRONT_PAGES = {
    Maker.REPORT: ('href="results.xlsx"', ("results.csv", "results.xlsx", "results.tex")),
    Maker.COMPARISON: ("<title>Comparison: ", ("means.csv", "differences.csv")),
    Maker.PAPER: ('href="../../index.html"', ()),
    Maker.INDEX: ("<title>Reports</title>", ()),
}


def recognised(folder: Path, maker: Maker) -> set[str]:
    """The names, within `folder`, of what `maker` left there."""
    if maker == Maker.RESULTS:
        found = [*_tables(folder), *_stage_files(folder)]
    elif maker == Maker.DESIGN:
        found = list(_design_files(folder))
    else:
        found = list(_front_page(folder, *FRONT_PAGES[maker]))
    if maker == Maker.REPORT:
        found += _run_pages(folder)
    if maker in (Maker.REPORT, Maker.COMPARISON):
        found.append(folder / "figures" / ".figures.json")
    return {path.relative_to(folder).as_posix() for path in found if path.is_file()}


def is_figure(path: Path) -> bool:
    """Whether this is one of a figure's three files. Unlike matplotlib's own, ours bear no date."""
    if path.suffix not in _FIGURE or not all(path.with_suffix(s).is_file() for s in _FIGURE):
        return False
    pdf = path.with_suffix(".pdf").read_bytes()
    return b"/Creator (Matplotlib" in pdf and b"/CreationDate" not in pdf


def _tables(folder: Path) -> Iterator[Path]:
    headers = dict.fromkeys([*_STAGES, "results"], _RUN_TABLE)
    for name, header in (headers | dict.fromkeys(["overall", "repeats"], _POOLED_TABLE)).items():
        if _begins(folder / f"{name}.csv", header):
            yield folder / f"{name}.csv"
    yield folder / ".inputs"


def _stage_files(folder: Path) -> Iterator[Path]:
    for stage in _STAGES:
        for path in (folder / stage).glob("*.h5"):
            from flumeforce.store.stage_file import stage_and_run  # brings h5py

            if (found := stage_and_run(path)) and found[0] == stage and _is_named(path, found[1]):
                yield path
        for path in (folder / stage).glob("*.log"):
            if _begins(path, b"Traceback") and b"in _guarded" in path.read_bytes():
                yield path


def _design_files(folder: Path) -> Iterator[Path]:
    if _begins(folder / "results.csv", b"result,value,unit,simulated"):
        yield from (folder / "results.csv", folder / "notes.txt")
        figures = (folder / f"{stem}{s}" for stem in ("load", "force_spectrum") for s in _FIGURE)
        yield from filter(is_figure, figures)


def _front_page(folder: Path, mark: str, companions: tuple[str, ...]) -> Iterator[Path]:
    if mark in (text := _page_text(folder / "index.html")):
        tables = re.findall(r'href="(table\w+\.csv)"', text)
        yield from (folder / name for name in ("index.html", *companions, *tables))
        yield from _figures_shown(folder, text)


def _run_pages(folder: Path) -> Iterator[Path]:
    for path in (folder / "runs").glob("*.html"):
        if page := _PAGE.match(text := _page_text(path)):
            title = html.unescape(page[1])
            if _is_named(path, title) or _is_named(path, title.removesuffix(" (simulated)")):
                yield path
                yield from _figures_shown(folder, text)


def _figures_shown(folder: Path, page: str) -> Iterator[Path]:
    for link in re.findall(r'<img src="(?:\.\./)?([^"]+)\.png"', page):
        stem = unquote(link)
        inside = ".." not in Path(stem).parts and not Path(stem).anchor
        if inside and is_figure(folder / f"{stem}.png"):
            suffixes = re.findall(rf'{re.escape(link)}(\.\w+)"', page)
            yield from (folder / f"{stem}{suffix}" for suffix in suffixes)


def _is_named(path: Path, run: str) -> bool:
    return path.stem in (file_stem(run), file_stem(run, taken={run.casefold()}))


def _page_text(path: Path) -> str:
    """Empty unless the page is ours."""
    text = path.read_text("utf-8", "replace") if _begins(path, b"<!doctype html>") else ""
    return text if _PAGE.match(text) else ""


def _begins(path: Path, start: bytes) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(len(start)) == start
