"""What the page can change. Each edit takes a draft and returns the next."""

from dataclasses import replace
from typing import Any

from flumeforce.campaign.editing.settings_text import with_setting
from flumeforce.campaign.editing.table_text import heading_of, table_text, with_cell
from flumeforce.campaign.first_settings import FILL_IN
from flumeforce.campaign.loading import exclusion_reason, resolved_file
from flumeforce.campaign.run_table import split_heading
from flumeforce.campaign.settings import Settings
from flumeforce.campaign.table_file import read_run_table
from flumeforce.errors import CampaignError
from flumeforce.settings.measures import MOMENTS
from flumeforce.settings.units import unit_factor
from flumeforce.workbench.columns import columns_of
from flumeforce.workbench.draft import Draft, Place, inside, value_at
from flumeforce.workbench.fields import body_keys, choices_of, needed_body_keys, offered_keys, typed
from flumeforce.workbench.traces import Span

# A default would misplace these in silence, so the form asks.
_ASKED_WITH = {"elevation": "x"} | dict.fromkeys(MOMENTS, "pivot")
_BEARING_ON_BODY = ("kind", "shape", "measures", "air_record")  # they change what it needs


def set_setting(draft: Draft, place: Place, text: str) -> Draft:
    """Empty text restores the default. Without its shape or `measures`, a section goes."""
    is_channel = place[:1] == ("channels",)
    if not place or place[-1] not in offered_keys(place[:-1]):
        raise CampaignError(f"{'.'.join(place)} cannot be set here. Edit campaign.toml for that.")
    if is_channel and place[1] not in draft.channels:
        raise CampaignError(f'There is no channel "{place[1]}". Reload the page.')
    value = typed(place, text)
    if isinstance(value, str) and place != ("title",):  # it may name a file to be read
        for file in {resolved_file(draft.folder, value, row.name, row.file) for row in draft.rows}:
            inside(draft.folder, file)
    if place == ("body", "shape"):
        draft = _with_shape(draft, value)
    elif is_channel and place[2:] == ("measures",):
        draft = _with_measures(draft, place[:2], value)
    else:
        draft = _with(draft, place, value)
    # An empty [support] would still ask for its keys.
    is_optional = len(place) == 2 and Settings.model_fields[place[0]].default is None
    if is_optional and value_at(draft.shared, place[:1]) == {}:
        draft = _with(draft, place[:1], None)
    return _asking_of_body(draft) if place[-1] in _BEARING_ON_BODY else draft


def use_column(draft: Draft, run: str, file: str, position: int, measures: str) -> Draft:
    """A new channel, as `init` would write it."""
    found = [c for c in columns_of(draft, run)[0] if (c.file, c.head.position) == (file, position)]
    if not found or measures not in choices_of(("channels", "", "measures")):
        raise CampaignError(f'Column {position} cannot measure "{measures}". Reload the page.')
    name = found[0].key
    while name.casefold() in map(str.casefold, draft.channels):
        name += "b"
    for key, value in ({"measures": measures} | found[0].keys).items():
        draft = _with(draft, ("channels", name, key), value)
    return _asking_of_body(_with_measures(draft, ("channels", name), measures))


def set_window(draft: Draft, run: str, window: Span | None) -> Draft:
    """None leaves the choice to campaign.toml, or to the analysis."""
    key, draft = "analysis.window", _with_table(draft)
    assert draft.table
    if window and not window[0] < window[1]:
        raise CampaignError("The window ends before it starts.")
    heading = heading_of(read_run_table(draft.table.path, draft.table.text), key) or key
    unit = split_heading(heading)[1]
    seconds = unit_factor(unit, "s") if unit else 1.0
    cell = f"[{window[0] / seconds:.12g}, {window[1] / seconds:.12g}]" if window else ""
    return _with_cell(draft, run, key, cell)


def exclude(draft: Draft, run: str, reason: str) -> Draft:
    """An empty reason takes the run back."""
    reason = " ".join(reason.split())
    if reason and not exclusion_reason({"exclude": reason}):
        raise CampaignError(f'"{reason}" would be read as not excluded. Give the reason in words.')
    if reason.startswith(("=", "+", "-", "@")):
        raise CampaignError(
            f'A spreadsheet would take "{reason}" for a formula. Begin the reason with a word.'
        )
    return _with_cell(_with_table(draft), run, "exclude", reason)


def _with(draft: Draft, place: Place, value: Any) -> Draft:
    text = with_setting(draft.settings.text, place, value)
    return replace(draft, settings=draft.settings.with_text(text))


def _with_shape(draft: Draft, shape: Any) -> Draft:
    if shape is None:
        return _with(draft, ("body",), None)
    draft = _with(draft, ("body", "shape"), shape)
    for key in set(offered_keys(("body",))) - body_keys(shape):
        draft = _with(draft, ("body", key), None)
    return draft


def _asking_of_body(draft: Draft) -> Draft:
    if value_at(draft.shared, ("body", "shape")) not in choices_of(("body", "shape")):
        return draft
    return _asking(draft, ("body",), offered_keys(("body",)), needed_body_keys(draft))


def _with_measures(draft: Draft, channel: Place, measures: Any) -> Draft:
    if measures is None:
        return _with(draft, channel, None)
    draft = _with(draft, (*channel, "measures"), measures)
    needed = [key for what, key in _ASKED_WITH.items() if what == measures]
    return _asking(draft, channel, list(_ASKED_WITH.values()), needed)


def _asking(draft: Draft, section: Place, keys: list[str], needed: list[str]) -> Draft:
    """Of `keys`, those that are needed and missing become blanks, and the other blanks go."""
    for key in keys:
        given = value_at(draft.shared, (*section, key))
        if key in needed and given is None:
            draft = _with(draft, (*section, key), FILL_IN)
        elif key not in needed and given == FILL_IN:
            draft = _with(draft, (*section, key), None)
    return draft


def _with_table(draft: Draft) -> Draft:
    if draft.table is None:
        raise CampaignError(
            f"{draft.rows[0].table} is a workbook, which is never rewritten. To set windows and "
            "exclude runs here, save it as runs.csv and reload."
        )
    if draft.table.text:
        return draft
    text = table_text([("run", "file"), *((row.name, row.file) for row in draft.rows)])
    return replace(draft, table=draft.table.with_text(text))


def _with_cell(draft: Draft, run: str, key: str, cell: str) -> Draft:
    assert draft.table
    text = with_cell(draft.table.path, draft.table.text, draft.number_of(run), key, cell)
    return replace(draft, table=draft.table.with_text(text))
