"""How each sensor's own errors reach the coefficients, through the two waves that they separate."""

from collections.abc import Callable, Iterator

import numpy as np

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.fit.declared import DEFAULT_TIMING_SD, gain_sd
from flumeforce.analysis.fit.mean_wave import STEP, MeanWave
from flumeforce.analysis.flow.reflection_source import reflection_passes_body
from flumeforce.analysis.results.coefficient import SENSORS
from flumeforce.analysis.waves.line_choice import LEAST_SENSOR_ERROR
from flumeforce.analysis.waves.separation import responses
from flumeforce.arrays import Array, ComplexArray
from flumeforce.fitting.uncertainty import Uncertainty
from flumeforce.kinematics.flow import Flow

_VELOCIMETER = 0.03  # relative; its calibration, and its level to a centimetre
_BY_CHANCE = 3  # declared errors seldom give more than this many times their own variance
_WEAKEST_DIRECTION = 0.1  # singular value, relative; the separation refuses a line below about this


def line_errors(
    experiment: Experiment, model: MeanWave, values: Array, under: Callable[[Flow, Flow], Array]
) -> Iterator[tuple[str, list[Uncertainty]]]:
    setup, parts, wave = experiment.setup, experiment.waves.separation, model.field.wave
    assert parts
    gains = np.array([gain_sd(experiment, name) for name in parts.sensors])
    turns = np.array([wave.wave_number * setup.x_sd[name] for name in parts.sensors])
    assumed, late = _assumed_errors(experiment, gains).T
    # What the gauges' disagreement shows beyond the errors that are counted for them.
    excess = np.sqrt(
        max(parts.misfit**2 - _BY_CHANCE * np.mean(gains**2 + assumed**2 + turns**2), 0.0) / 2
    )
    if not (gains.any() or turns.any() or assumed.any() or late.any() or excess):
        return
    matrix, reflection = responses(setup, parts.sensors, wave)[0], model.field.reflection
    inverse = np.linalg.pinv(matrix, rtol=_WEAKEST_DIRECTION)
    passes = reflection_passes_body(setup, parts, wave.wavelength)
    slopes = _slopes(model, values, under, passes)

    def spread(errors: ComplexArray) -> Array:
        """From one independent error in each sensor's reading, over the incident amplitude."""
        incident, reflected = inverse * errors
        relative = reflected - reflection * incident
        changes = np.array([incident.real, incident.imag, relative.real, relative.imag])
        return np.linalg.norm(slopes @ changes, axis=1)

    yield "gauge gain", list(map(Uncertainty, spread(gains * (matrix @ [1, reflection]))))
    yield (
        "gauge position",
        list(map(Uncertainty, spread(turns * (matrix @ [-1j, 1j * reflection])))),
    )
    readings = matrix @ [1, reflection]
    sds = np.hypot(
        spread(assumed * readings), spread(1j * wave.angular_frequency * late * readings)
    )
    yield SENSORS, list(map(Uncertainty, sds))
    sds = np.hypot(*(spread(np.full(gains.size, excess * unit)) for unit in (1, 1j)))
    yield "gauge disagreement", [Uncertainty(sd, max(2 * gains.size - 4, 2)) for sd in sds]


def _assumed_errors(experiment: Experiment, gains: Array) -> Array:
    """Each sensor's gain and timing (s), where the user did not ask to rely on it, and declared none."""
    setup, errors = experiment.setup, np.zeros((gains.size, 2))
    for row, name in enumerate(experiment.waves.sensors if setup.chooses_line else ()):
        is_gauge, delay_sd = setup.measures[name] == "elevation", setup.delay_sd[name]
        errors[row, 0] = 0.0 if gains[row] else LEAST_SENSOR_ERROR if is_gauge else _VELOCIMETER
        errors[row, 1] = DEFAULT_TIMING_SD if delay_sd is None and not is_gauge else delay_sd or 0.0
    return errors


def _slopes(
    model: MeanWave, values: Array, under: Callable[[Flow, Flow], Array], reflection_passes: bool
) -> Array:
    """Against the incident wave's relative amplitude and phase, and the reflection's two parts."""
    field = model.field
    flows = [model.flow(model.lower), model.flow(field._replace(lead=field.lead - STEP))]
    if reflection_passes:
        flows += [model.with_reflection(field.reflection - STEP * unit) for unit in (1, 1j)]
    slopes = np.zeros((values.size, 4))
    for column, flow in enumerate(flows):
        slopes[:, column] = (values - under(model.assumed, flow)) / STEP
    return slopes
