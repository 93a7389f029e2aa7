"""Every body, by the name of its shape."""

from flumeforce.loads.bodies.body import Body
from flumeforce.loads.bodies.custom import CustomBody
from flumeforce.loads.bodies.cylinder import Cylinder
from flumeforce.loads.bodies.hemisphere import Hemisphere
from flumeforce.loads.bodies.inclined import InclinedCylinder
from flumeforce.loads.bodies.pile_array import PileArray
from flumeforce.loads.bodies.pipe import Pipe
from flumeforce.loads.bodies.plates import Disc, Plate
from flumeforce.loads.bodies.sphere import Sphere

_CLASSES: tuple[type[Body], ...] = (
    Cylinder,
    InclinedCylinder,
    Sphere,
    Hemisphere,
    Pipe,
    PileArray,
    Disc,
    Plate,
    CustomBody,
)
BODIES = {body.shape: body for body in _CLASSES}
