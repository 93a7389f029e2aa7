"""Whether stored results are this campaign's, or those of another whose folder has the same name."""

import os
import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from flumeforce.campaign.loading import Campaign, load_campaign
from flumeforce.errors import FlumeforceError, OwnershipError
from flumeforce.files import path_from
from flumeforce.runner.ledger import Ledger, content_hash
from flumeforce.store.ownership import LEDGER
from flumeforce.store.results import Workspace


def claim_results(campaign: Campaign, workspace: Workspace, ledger: Ledger) -> None:
    """Raise if they are another's. A campaign may move, and a whole project may be copied."""
    folder, way = os.path.realpath(campaign.folder), path_from(workspace.out, campaign.folder)
    was, way_was = _stored_origin(ledger.found)
    if was != folder and way_was != way:
        owner = _owner(workspace.out, was, way_was)
        if owner is None:
            stored = _stored_hashes(ledger.found)
            is_first_release_copy = not was and _lay_alike(campaign, workspace.out, stored)
            if not is_first_release_copy and _shares_no_record(campaign, stored):
                raise _refusal(workspace, was or "another campaign", folder)
        elif not owner.samefile(folder):
            if not _is_copy(campaign, owner):
                raise _refusal(workspace, owner, folder)
            ledger.note(folder=was, way=way_was)  # or an edit of the copy would replace them
            return
    ledger.note(folder=folder, way=way)


def orphans(out: Path, known: Collection[str]) -> Iterator[tuple[str, str]]:
    """The name and former folder of each campaign, not `known`, that left only its results."""
    for path in sorted(out.glob(f"processed/*/{LEDGER}")):
        if path.parent.name not in known:
            was, way = _stored_origin(Ledger(path, out).found)
            if was and not _owner(out, was, way):
                yield path.parent.name, way


def _owner(out: Path, was: str, way: str) -> Path | None:
    """The campaign that the results came from, if it is still there.

    Results that were copied with their whole project belong to the copy, not to the original.
    """
    if not was:
        return None
    near = Path(os.path.realpath(out / way))
    places = [near, Path(was)] if way.startswith("..") else [near]
    return next(filter(_is_campaign, places), None)


def _is_campaign(folder: Path) -> bool:
    return os.path.isfile(folder / "campaign.toml")


def _is_copy(campaign: Campaign, original: Path) -> bool:
    """Whether both give the same results, as two checkouts of one campaign do."""
    try:
        other = load_campaign(original)
    except FlumeforceError:
        return False
    runs, other_runs = ([(r.name, r.settings, r.labels) for r in c.runs] for c in (campaign, other))
    if runs != other_runs or campaign.settings != other.settings:
        return False
    hashes, other_hashes = (list(map(content_hash, campaign_sources(c))) for c in (campaign, other))
    return hashes == other_hashes


def _shares_no_record(campaign: Campaign, stored: dict[str, str]) -> bool:
    paths, hashes = _own_records(campaign), set(stored.values())
    if not stored or any(str(path) in stored for path in paths):
        return False
    return not any(content_hash(path) in hashes for path in paths)


def _lay_alike(campaign: Campaign, out: Path, stored: dict[str, str]) -> bool:
    """Whether the `stored` records lay in another project just as the campaign's lie in this.

    The first release noted only their full paths.
    """
    elsewhere = [Path(path).as_posix() for path in stored if not Path(path).is_relative_to(out)]
    ways = tuple(f"/{path_from(out, path)}" for path in _own_records(campaign))
    return any(path.endswith(ways) for path in elsewhere)


def _refusal(workspace: Workspace, owner: object, folder: str) -> OwnershipError:
    return OwnershipError(
        f"{workspace.processed} holds the results of {owner}, which those of {folder} would "
        "replace. Rename the campaign's folder, choose another --out, or delete those results."
    )


def _own_records(campaign: Campaign) -> list[Path]:
    """Without tares, calibrations and the like, which two campaigns may well share."""
    return [
        run.folder / file
        for run in campaign.runs
        for file in ([run.file] if run.file in run.sources else run.sources)
    ]


def campaign_sources(campaign: Campaign) -> list[Path]:
    return [run.folder / file for run in campaign.runs for file in run.sources]


def _stored_origin(stored: dict[str, Any]) -> tuple[str, str]:
    with suppress(KeyError, TypeError):
        return os.fspath(stored["facts"]["folder"]), os.fspath(stored["facts"]["way"])
    return "", ""


def _stored_hashes(stored: dict[str, Any]) -> dict[str, str]:
    with suppress(KeyError, TypeError, ValueError, AttributeError):
        sources = stored["sources"].items()
        return {path: sha for path, (_, sha) in sources if re.fullmatch("[0-9a-f]{64}", sha)}
    return {}
