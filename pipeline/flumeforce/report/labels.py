"""The symbols of result columns, as a page shows them."""

import re

from markupsafe import Markup, escape

from flumeforce.campaign.columns.table import COLUMNS

_SIGNS = {
    "alpha": "α",
    "beta": "β",
    "delta": "δ",
    "zeta": "ζ",
    "theta": "θ",
    "nu": "ν",
    "rho": "ρ",
    "sigma": "σ",
    "tau": "τ",
    "partial": "∂",
}


def plain_label(column: str) -> str:
    """Such as "R²" or "C_{D}". Only a subscript is still marked, always with braces."""
    label = COLUMNS[column].label.replace("$", "").replace("^2", "²").replace("^3", "³")
    label = re.sub(r"\\sqrt\{(.*?)\}", r"√(\1)", label)
    label = re.sub(r"\\([a-z]+)( (?=\w))?", lambda found: _SIGNS.get(found[1], found[1]), label)
    return re.sub(r"_(\w)", r"_{\1}", label)


def symbol(column: str) -> Markup:
    """In HTML. A user's own label stays as it was written."""
    if column not in COLUMNS:
        return escape(column)
    return Markup(re.sub(r"_\{(.*?)\}", r"<sub>\1</sub>", str(escape(plain_label(column)))))
