"""Writing a campaign's simulated records, with the faults of a real logger."""

import io
import zlib
from dataclasses import dataclass, field

import numpy as np

from flumeforce.arrays import Array
from flumeforce.campaign.loading import Campaign, Run
from flumeforce.campaign.settings.channel import Channel
from flumeforce.campaign.units import unit_factor
from flumeforce.errors import AnalysisError, CampaignError
from flumeforce.files import write_atomically
from flumeforce.kinematics.theories import solve_wave
from flumeforce.kinematics.wave import RegularWave
from flumeforce.signals.filters import apply_response
from flumeforce.signals.rig import Resonance
from flumeforce.simulation.mark import MARK_PLACEHOLDER, is_untouched_simulation, sealed
from flumeforce.simulation.physics import true_cycle


@dataclass
class Simulated:
    written: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)  # files that someone else made or edited


def simulate_campaign(campaign: Campaign) -> Simulated:
    if not any(run.settings.simulation for run in campaign.runs):
        raise CampaignError("campaign.toml has no [simulation]. Add one, with height and period.")
    outcome = Simulated()
    for run in campaign.runs:
        path = run.folder / run.file
        if not run.settings.simulation:
            continue
        if path.exists() and not is_untouched_simulation(path):
            outcome.kept.append(run.file)
            continue
        try:
            write_atomically(path, sealed(_record_text(run).encode()))
        except AnalysisError as problem:
            raise CampaignError(f'run "{run.name}" cannot be simulated: {problem}') from None
        outcome.written.append(run.file)
    return outcome


def _record_text(run: Run) -> str:
    settings, recipe, water = run.settings, run.settings.simulation, run.settings.water
    assert recipe
    wavelength = settings.analysis.wavelength
    wave = solve_wave(
        recipe.height,
        recipe.period,
        water.depth,
        settings.analysis.theory,
        current=water.mean_current,
        wavelength=None if wavelength == "measured" else wavelength,
        gravity=water.gravity,
    ).wave
    rng = np.random.default_rng([recipe.seed, zlib.crc32(run.name.encode())])
    times = np.arange(round(recipe.duration * recipe.sample_rate)) / recipe.sample_rate
    lateness = recipe.timing_error + recipe.timing_sd * rng.standard_normal()
    columns: dict[str, Array] = {"time [s]": times}
    for channel in settings.channels.values():
        late = channel.delay + (lateness if channel.is_load else 0.0)
        columns[str(channel.column)] = _logged(run, channel, wave, times - late, rng)
    text = io.StringIO()
    text.write(f"# {MARK_PLACEHOLDER}\n{','.join(columns)}\n")
    np.savetxt(
        text,
        np.column_stack(list(columns.values())),
        ["%.8g"] + ["%.5g"] * len(settings.channels),
        ",",
    )
    return text.getvalue()


def _logged(
    run: Run, channel: Channel, wave: RegularWave, times: Array, rng: np.random.Generator
) -> Array:
    recipe = run.settings.simulation
    assert recipe
    cycle = true_cycle(run.settings, channel, wave, reflection=recipe.reflection)
    values = np.interp(times / wave.period, np.arange(cycle.size) / cycle.size, cycle, period=1)
    risen = np.clip((times - recipe.lead_in) / max(recipe.ramp * wave.period, 1e-9), 0, 1)
    values = values * np.sin(np.pi / 2 * risen) ** 2
    if recipe.ringing_frequency and channel.is_load:
        rig = Resonance(recipe.ringing_frequency, recipe.ringing_damping)
        memory = 2 / (rig.natural_frequency * rig.damping)
        values = apply_response(values, recipe.sample_rate, rig.response, memory=memory)
    size = np.abs(cycle).max() or 1e-3
    values = values + size * (
        recipe.offset * rng.uniform(-1, 1) + recipe.noise * rng.standard_normal(times.size)
    )
    step = 4 * size / 2**recipe.bits
    values = (
        np.round(values / step)
        * step
        / unit_factor(channel.unit or channel.si_unit, channel.si_unit)
    )
    return (values - channel.offset) / (channel.gain or 1.0)
