"""What perfect sensors would read in the recipe's oscillation."""

import numpy as np

from flumeforce.analysis.fit.terms import declared_parts, tare_load
from flumeforce.analysis.flow.oscillating import OscillatingFlow
from flumeforce.arrays import Array
from flumeforce.campaign.settings import Settings
from flumeforce.errors import AnalysisError
from flumeforce.kinematics.flow import cycle_phases
from flumeforce.kinematics.uniform import along_axis
from flumeforce.loads.morison import total_load


def oscillation_cycle(settings: Settings, name: str) -> Array:
    """One period of the channel `name` in SI units, from the middle of the stroke."""
    recipe, setup, phase = settings.simulation, settings.setup(), cycle_phases(720)
    if not (recipe and recipe.amplitude and recipe.period):
        raise AnalysisError("an oscillation needs simulation.amplitude and simulation.period.")
    omega, sign = 2 * np.pi / recipe.period, -1 if setup.is_driven else 1
    motion = [recipe.amplitude * omega**n * np.sin(phase + n * np.pi / 2) for n in range(3)]
    excursion, velocity, acceleration = (sign * series for series in motion)  # of the water
    current, derivative = setup.medium.current, settings.channels[name].derivative or 0
    along = along_axis(setup.axis, velocity, acceleration, depth=setup.depth, current=current)
    flow = OscillatingFlow(along.depth, along.series, excursion)
    if name == setup.gauge:
        return motion[derivative] + current * (settings.channels[name].measures == "velocity_x")
    if not (setup.body and name == setup.inline_load):
        raise AnalysisError("in an oscillation, only the motion and one load are simulated.")
    pivot = settings.channels[name].pivot or 0.0
    terms = setup.body.terms(
        flow, settings.channels[name].measures, density=settings.water.rho, pivot=pivot
    )
    tare = tare_load(declared_parts(setup, name), flow)
    return total_load(terms, {"drag": recipe.CD, "inertia": recipe.CM}) + tare
