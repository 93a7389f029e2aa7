"""From [body] to the body that the numerics load."""

import math

from flumeforce.campaign.settings.model import Settings
from flumeforce.loads.bodies import CompactBody, Cylinder, hemisphere, pipe, sphere


def build_body(settings: Settings) -> Cylinder | CompactBody | None:
    body, depth = settings.body, settings.water.depth
    if body is None:
        return None
    if body.is_pile:
        bottom = -depth if body.bottom is None else max(body.bottom, -depth)
        top = math.inf if body.top is None else body.top
        return Cylinder(body.diameter, bottom, top, moving_surface=body.surface == "moving")
    if body.shape == "hemisphere":
        return hemisphere(body.diameter, depth)
    assert body.centre is not None
    if body.shape == "sphere":
        return sphere(body.diameter, body.centre)
    if body.shape == "pipe":
        return pipe(body.diameter, body.centre, body.length)
    assert body.area
    assert body.volume
    return CompactBody(
        body.diameter, body.area, body.volume, body.centre, body.drag_speed == "full"
    )
