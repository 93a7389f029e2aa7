"""Some of a run's settings, and no others.

Keys are dotted. A section stands for all its keys, * for any one name, and a leading - leaves
one key of a section out.
"""

from collections.abc import Iterator
from functools import cache
from typing import Any

from flumeforce.campaign.settings.model import Settings

_ANY = "__all__"  # pydantic's word for every key of a table


def selected(settings: Settings, keys: tuple[str, ...]) -> Settings:
    """A copy with only the dotted `keys`. Reading any other raises `AttributeError`."""
    return _pruned(settings, _tree(keys), {key[1:] for key in keys if key[0] == "-"})


def selected_values(settings: Settings, keys: tuple[str, ...]) -> dict[str, Any]:
    """What `selected` keeps, by dotted key and in SI."""
    dumped = settings.model_dump(mode="json", exclude_none=True, include=_tree(keys))
    return {key: value for key, value in _flattened(dumped) if f"-{key}" not in keys}


@cache
def _tree(keys: tuple[str, ...]) -> dict[str, Any]:
    tree: dict[str, Any] = {}
    for key in sorted(keys, key=len, reverse=True):  # a whole section replaces its single keys
        *sections, last = key.replace("*", _ANY).split(".")
        branch = tree
        for section in sections:
            branch = branch.setdefault(section, {})
        branch[last] = True
    return tree


def _pruned(value: Any, tree: Any, left_out: set[str]) -> Any:
    if value is None or (tree is True and not left_out):
        return value
    if tree is not True and _ANY in tree:
        return {name: _pruned(item, tree[_ANY], set()) for name, item in value.items()}
    copy, kept = value.model_copy(), {}
    for key, own in vars(value).items():
        if (tree is True or key in tree) and key not in left_out:
            below = {
                name.removeprefix(f"{key}.") for name in left_out if name.startswith(f"{key}.")
            }
            kept[key] = _pruned(own, tree is True or tree[key], below)
    copy.__dict__ = kept
    return copy


def _flattened(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value
