"""Reading a TOML file that a person wrote."""

import tomllib
from pathlib import Path
from typing import Any

from flumeforce.errors import CampaignError


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as problem:
        raise CampaignError(f"{path} cannot be opened: {problem.strerror}.") from None
    except UnicodeDecodeError:
        raise CampaignError(f"{path.name} is not UTF-8 text. Save it as UTF-8.") from None
    except tomllib.TOMLDecodeError as problem:
        raise CampaignError(
            f"{path.name} is not valid TOML: {problem}.\n"
            'Text and values with units need quotes, as in depth = "55 cm".'
        ) from None
