"""Whether the body is large enough to scatter the wave."""

from typing import Any

from flumeforce.campaign.settings import Settings
from flumeforce.stages.flags import flag_above
from flumeforce.stages.product import Product

_LARGEST_SLENDER_BODY = 0.2  # D/L


def add_theory(product: Product, settings: Settings, known: dict[str, Any]) -> None:
    product.flags += flag_above("diffraction", "D/L", known.get("D_L", 0.0), _LARGEST_SLENDER_BODY)
