"""The user's points for a paper's figures: raw_data/digitised/AUTHOR/figNN.csv."""

import re
from collections.abc import Collection
from pathlib import Path


def figure_stem(name: int | str) -> str:
    """Of the paper's figure with this number, or of one of our own."""
    return f"fig{name:02d}" if isinstance(name, int) else name


def files_for(folder: Path, stem: str) -> list[Path]:
    return [path for path in _files(folder) if _stem_meant(path) == stem]


def unused_files(folder: Path, stems: Collection[str]) -> list[str]:
    """A warning for each file that belongs to none of these figures."""
    names = ", ".join(f"{stem}.csv" for stem in stems)
    return [
        f"{path} is drawn on no figure. Call it one of: {names}."
        for path in _files(folder)
        if _stem_meant(path) not in stems
    ]


def misplaced_files(root: Path, authors: Collection[str]) -> list[str]:
    """A warning for whatever lies in digitised/ under no author's name."""
    return [
        f"{path} is drawn on no figure. Put points in a folder of {root} that is called one of: "
        f"{', '.join(authors)}."
        for path in _files(root)
        if path.name not in authors
    ]


def _files(folder: Path) -> list[Path]:
    return sorted(folder.glob("[!.~]*"))


def _stem_meant(path: Path) -> str | None:
    if path.suffix.casefold() != ".csv":
        return None
    numbered = re.fullmatch(r"fig(?:ure)?[ ._-]*(\d+)", path.stem, re.IGNORECASE)
    return figure_stem(int(numbered[1]) if numbered else path.stem.casefold())
