"""A seiche that moves the water at the body, as opposed to a gauge's drifting zero."""

import numpy as np

from flumeforce.analysis.results.channels import Channels
from flumeforce.analysis.results.waves import WaveResult
from flumeforce.analysis.setup import FlowSetup
from flumeforce.signals.slow_lines import CLEAR, SlowSpectrum, slow_spectrum

_SMALLEST = 0.05  # the long waves' height over the sea's
_FELT = 2.5  # a line's prominence in the load, at a frequency that is already known
# How far the load leads the surface (rad). Drag follows a travelling wave, and inertia leads it.
# A standing wave's flow is a quarter of a period from that, and one gauge cannot give it.
_LEAD = (-0.6, 1.2)


def seiche_frequency(
    setup: FlowSetup, channels: Channels, waves: WaveResult, below: float
) -> float | None:
    """That of a slow line (Hz) in a sea, if a velocimeter or the load bears out its flow."""
    state = waves.sea_state
    if not (state and state.long_wave_height > _SMALLEST * state.spectral_height):
        return None

    def spectrum_of(name: str) -> SlowSpectrum:
        signal = waves.cut(channels.signals[name])
        return slow_spectrum(signal, waves.end - waves.start, 1.2 * below)

    surface = spectrum_of(waves.gauge)
    if (line := surface.strongest()) is None:
        return None
    frequency, is_felt = line * surface.step, False
    if setup.measured_kinematics:
        is_felt = spectrum_of(setup.measuring("velocity_x")[0]).prominence(line) > CLEAR
    elif name := setup.inline_load:
        load, k = spectrum_of(name), setup.linear_wave_number(1 / frequency)
        at_body = surface.amplitudes[line] * np.exp(1j * k * setup.x[waves.gauge])
        signs = (1, -1) if setup.measures[name] == "moment_y" else (1,)  # by the pivot's side
        leads = np.angle(np.array(signs) * load.amplitudes[line] / at_body)
        is_felt = load.prominence(line) > _FELT and any(_LEAD[0] < a < _LEAD[1] for a in leads)
    return frequency if is_felt else None
