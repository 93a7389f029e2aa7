"""A regular wave from the chosen theory, with its phase carried from the gauges to the body."""

from typing import Any

import numpy as np

from flumeforce.campaign.settings.model import Settings
from flumeforce.errors import AnalysisError
from flumeforce.kinematics.dispersion import group_velocity
from flumeforce.kinematics.flow import RegularFlow, cycle_phases
from flumeforce.kinematics.theories import Solution, solve_wave
from flumeforce.kinematics.wave import RegularWave
from flumeforce.signals.harmonics import Carrier
from flumeforce.stages.kinematics.reflection_source import reflection_passes_body
from flumeforce.stages.kinematics.sea import RegularSea
from flumeforce.stages.product import Product, Products, Table


def solve_regular(settings: Settings, measured: dict[str, Any], gain: float = 1.0) -> Solution:
    """The wave of the `measured` values, as if the gauges had read `gain` times higher."""
    wavelength, water = settings.analysis.wavelength, settings.water
    if wavelength == "measured" and "wavelength_measured" not in measured:
        raise AnalysisError(
            "no pair of gauges gives a wavelength. Check their x, and name two in analysis.pair."
        )
    return solve_wave(
        gain * measured["wave_height"],
        measured["period"],
        water.depth,
        settings.analysis.theory,
        current=water.mean_current,
        wavelength=measured["wavelength_measured"] if wavelength == "measured" else wavelength,
        gravity=water.gravity,
    )


def regular_sea(settings: Settings, products: Products, wave: RegularWave) -> RegularSea:
    measured, knots = products["waves"].values, products["waves"].tables["carrier"]
    water, body, k = settings.water, settings.body, wave.wave_number
    x = settings.channels[measured["gauge"]].x
    speed = group_velocity(k, water.depth, gravity=water.gravity) + water.mean_current
    lead, reflection = k * x, 0j
    if settings.analysis.incident:
        # The separation holds at the gauges; from there on the phase follows this theory's k.
        centre = np.mean([settings.channels[name].x for name in settings.wave_gauges])
        lead = measured["incident_phase"] + (k - measured["separation_wave_number"]) * centre
        if reflection_passes_body(settings, measured["reflection"], wave.wavelength):
            reflection = measured["reflection"] * np.exp(1j * (measured["reflected_phase"] - lead))
    flow = RegularFlow(
        wave,
        cycle_phases(),
        reflection=complex(reflection),
        stretched=wave.theory == "deep"
        and bool(body and body.is_pile and body.surface == "moving"),
        total_acceleration=settings.analysis.acceleration == "total",
    )
    carrier = Carrier(knots["time"], knots["phase"])
    at_body = carrier.moved(phase=lead, travel_time=float(-x / speed))
    return RegularSea(flow, at_body, float(lead / wave.angular_frequency))


def store_wave(product: Product, wave: RegularWave) -> None:
    product.values |= {
        "theory": wave.theory,
        "wave_theory": wave.theory,
        "crossing_phase": wave.crossing_phase,
        "wavelength": wave.wavelength,
        "wave_number": wave.wave_number,
    }
    product.tables["harmonics"] = Table(
        elevation=(wave.elevation_harmonics, "m"), velocity=(wave.velocity_harmonics, "m/s")
    )


def stored_wave(settings: Settings, products: Products) -> RegularWave:
    measured, stored = products["waves"].values, products["kinematics"]
    return RegularWave(
        stored.values["wave_theory"],
        measured["wave_height"],
        measured["period"],
        settings.water.depth,
        stored.values["wave_number"],
        stored.tables["harmonics"]["elevation"],
        stored.tables["harmonics"]["velocity"],
        settings.water.mean_current,
    )
