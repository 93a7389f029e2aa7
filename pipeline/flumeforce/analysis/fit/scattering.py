"""The shift in time that scattering gives a pile's load, and that a fit takes for drag."""

from contextlib import suppress

import numpy as np

from flumeforce.analysis.experiment import Experiment
from flumeforce.errors import AnalysisError

_SLIGHTEST = 0.02  # rad; a lone pile's at D/L = 0.05, and what 3 ms of timing make in a flume


def scattering_delay(experiment: Experiment) -> float:
    """How late (s) diffraction theory puts the load on a pile through the depth; 0 if slight."""
    setup, body, period = experiment.setup, experiment.body, experiment.waves.main_period
    if setup.current or not setup.kind.has_waves:
        return 0.0
    k, theory = float(setup.linear_wave_number(period)), None
    with suppress(AnalysisError):  # the summary says why there is no theory
        if body.force_scale(k, setup.depth, 1.0):
            theory = body.potential(k, setup.depth, density=setup.density, gravity=setup.gravity)
    # Morison's inertia force comes a quarter of a period before the crest.
    angle = float(np.angle(1j / theory.forces["force_x"])) if theory else 0.0
    return angle * period / (2 * np.pi) if abs(angle) > _SLIGHTEST else 0.0
