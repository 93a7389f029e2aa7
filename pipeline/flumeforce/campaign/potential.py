"""From [body] to its diffraction theory."""

from flumeforce.campaign.settings.model import Settings
from flumeforce.diffraction.sphere import (
    Diffraction,
    hemisphere_inertia_coefficients,
    sphere_inertia_coefficients,
)


def sphere_theory(settings: Settings, wave_number: float) -> Diffraction:
    """For a sphere or, which has no centre, a hemisphere."""
    body, water = settings.body, settings.water
    assert body
    if body.centre is None:
        return hemisphere_inertia_coefficients(
            body.diameter, water.depth, wave_number, density=water.rho, gravity=water.gravity
        )
    return sphere_inertia_coefficients(
        body.diameter,
        -body.centre,
        water.depth,
        wave_number,
        density=water.rho,
        gravity=water.gravity,
    )
