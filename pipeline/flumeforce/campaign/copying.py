"""Bringing exports into a campaign's records/, without overwriting or doubling any."""

import os
import shutil
from collections import Counter
from filecmp import cmp
from pathlib import Path

from flumeforce.campaign.exports import is_static
from flumeforce.errors import CampaignError
from flumeforce.files import replacing


def bring_in(paths: list[Path], folder: Path) -> dict[Path, str]:
    """Each file's place in the campaign. Folders are kept apart where they have a name in common."""
    home, places = folder.resolve(), {}
    outside: dict[Path, list[Path]] = {}
    for path in paths:
        if path.resolve().is_relative_to(home):
            places[path] = path.resolve()
        else:
            outside.setdefault(path.resolve().parent, []).append(path)
    names = Counter(path.name for members in outside.values() for path in members)
    for parent, members in outside.items():
        root = Path(os.path.commonpath(p for p in outside if p.anchor == parent.anchor))
        apart = home / "records" / (parent.name if parent == root else parent.relative_to(root))
        is_apart = apart.is_dir() or any(
            names[path.name] > 1 or _differs(path, home / "records" / path.name) for path in members
        )
        for path in members:
            keeps_folder = is_apart or (parent != root and is_static(apart.name))
            places[path] = _copied(path, apart if keeps_folder else home / "records", home)
    return {path: places[path].relative_to(home).as_posix() for path in paths}


def _differs(path: Path, target: Path) -> bool:
    return target.exists() and not cmp(path, target, shallow=False)


def _copied(path: Path, into: Path, home: Path) -> Path:
    """Where the file is now. One that was brought in before is not copied again."""
    earlier = (
        into / path.name,
        home / "records" / path.name,
        home / "records" / f"{into.name}_{path.name}",
    )
    for target in earlier:
        if target.exists() and not _differs(path, target):
            return target
    if (target := earlier[0]).exists():
        raise CampaignError(f"{target} exists and differs from {path}. Rename one of them.")
    with replacing(target) as partial:
        shutil.copyfile(path, partial)
    return target
