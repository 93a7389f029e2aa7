"""Whether stored results are this campaign's, or those of another whose folder has the same name."""

import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from flumeforce.campaign.loading import Campaign
from flumeforce.errors import OwnershipError
from flumeforce.files import path_from
from flumeforce.runner.ledger import Ledger, content_hash
from flumeforce.store.results import Workspace


def claim_results(campaign: Campaign, workspace: Workspace, ledger: Ledger) -> None:
    """Raise if they are another's. A campaign may move, and a whole project may be copied."""
    folder, way = os.path.realpath(campaign.folder), path_from(workspace.out, campaign.folder)
    was, way_was = _stored_origin(ledger.found)
    if was != folder and way_was != way:
        if was and os.path.isfile(os.path.join(was, "campaign.toml")):
            is_other = not os.path.samefile(was, folder)
        else:
            is_other = _shares_no_record(campaign, _stored_hashes(ledger.found))
        if is_other:
            raise OwnershipError(
                f"{workspace.processed} holds the results of {was or 'another campaign'}, which "
                f"those of {folder} would replace. Rename the campaign's folder, choose another "
                "--out, or delete those results."
            )
    ledger.note(folder=folder, way=way)


def _shares_no_record(campaign: Campaign, stored: dict[str, str]) -> bool:
    paths, hashes = campaign_sources(campaign), set(stored.values())
    if not stored or any(str(path) in stored for path in paths):
        return False
    return not any(content_hash(path) in hashes for path in paths)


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
