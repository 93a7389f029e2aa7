"""One load channel, fitted."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from flumeforce.arrays import Array, IndexArray
from flumeforce.campaign.body import build_body
from flumeforce.campaign.settings.model import Settings
from flumeforce.fitting.least_squares import Limits, LinearFit, fit_each_wave, fit_load
from flumeforce.kinematics.flow import Flow
from flumeforce.loads.bodies import CompactBody
from flumeforce.loads.morison import Terms
from flumeforce.loads.proximity import near_bed_terms, near_surface_terms
from flumeforce.signals.series import Signal
from flumeforce.stages.kinematics.sea import Sea
from flumeforce.stages.product import Products
from flumeforce.stages.waves.window import wave_edges, windowed

_NEAR_BED = 1.5  # the centre's height over the diameter: the range of Iwata's (29)
_NEAR_SURFACE = 1.5  # the centre's depth under the trough, over the diameter


class Role(NamedTuple):
    name: str  # "inline", "moment" or "vertical"
    channel: str
    suffix: str  # of its result columns

    @property
    def columns(self) -> dict[str, str]:
        """The result column of each term's coefficient."""
        return {
            "drag": f"CD{self.suffix}",
            "inertia": f"CM{self.suffix}",
            "near_bed": "near_bed_beta",
            "near_surface": "CF",
        }


@dataclass(frozen=True)
class Case:
    role: Role
    load: Signal  # in the window
    grid_terms: Terms  # on the sea's grid
    terms: Terms  # at the load's samples
    fit: LinearFit
    edges: IndexArray  # the samples at which the waves begin, and the last one ends
    relative_heights: Array  # of each wave, over the wave that the terms are for
    each_wave: Terms


def load_roles(settings: Settings) -> list[Role]:
    """The channels that Morison's equation describes. A dome's vertical force is lift."""
    if settings.body is None:
        return []
    inline, moment, vertical = (
        settings.inline_load,
        settings.first("moment_y"),
        settings.first("force_z"),
    )
    roles = [Role("inline", inline, "")] if inline else []
    if settings.body.shape == "hemisphere":
        return roles
    if moment and moment != inline:
        roles.append(Role("moment", moment, "_moment"))
    measured_w = settings.analysis.kinematics == "theory" or settings.first("velocity_z")
    if vertical and measured_w and not settings.body.is_pile:
        roles.append(Role("vertical", vertical, "_z"))
    return roles


def limits_of(role: Role, settings: Settings) -> Limits:
    return settings.fit.vertical_limits if role.name == "vertical" else settings.fit.inline_limits


def conditioning_of(products: Products, channel: str) -> dict:
    return next(
        row for row in products["ingest"].tables["channels"].rows() if row["name"] == channel
    )


def proximity_of(settings: Settings, products: Products) -> str:
    """Which of Iwata's models the vertical force takes: "bed", "surface" or "none"."""
    body = settings.body
    if body is None or body.shape != "sphere" or body.centre is None or settings.kind != "regular":
        return "none"
    if settings.fit.proximity != "auto":
        return settings.fit.proximity
    above_bed = (body.centre + settings.water.depth) / body.diameter
    under_trough = (
        products["waves"].tables["waves"]["trough"].mean() - body.centre
    ) / body.diameter
    # Both terms go as u², so one record cannot part them: the nearer boundary is taken.
    if above_bed <= min(_NEAR_BED + 1e-9, under_trough):
        return "bed"
    return "surface" if under_trough < _NEAR_SURFACE else "none"


def grid_terms(
    role: Role, settings: Settings, products: Products, sea: Sea, proximity: str
) -> Terms:
    """The terms as the channel would report them: filtered like it."""
    body, channel, density = (
        build_body(settings),
        settings.channels[role.channel],
        settings.water.rho,
    )
    assert body

    def terms_in(flow: Flow) -> Terms:
        terms = body.terms(flow, channel.measures, density=density, pivot=channel.pivot or 0.0)
        if role.name == "vertical" and isinstance(body, CompactBody):
            if proximity == "bed":
                # The steady term is one with the zero level, and is read from that afterwards.
                terms["near_bed"] = near_bed_terms(body, flow, density=density)["near_bed_double"]
            elif proximity == "surface":
                terms |= near_surface_terms(body, flow, density=density)
        return terms

    terms, cutoff = sea.evaluate(terms_in), conditioning_of(products, role.channel)["lowpass"]
    return terms if np.isnan(cutoff) else {k: sea.lowpassed(v, cutoff) for k, v in terms.items()}


def _height_power(term: str, settings: Settings, products: Products) -> float:
    """How a term grows with the wave's height. A deeper trough also thins a sphere's cover."""
    if term != "near_surface":
        return 1 if term == "inertia" else 2
    assert settings.body
    trough = products["kinematics"].tables["cycle"]["elevation"].min()
    return 2 - 3 * trough / (trough - settings.body.centre)


def fit_case(role: Role, settings: Settings, products: Products, sea: Sea) -> Case:
    load = windowed(products, role.channel)
    on_grid = grid_terms(role, settings, products, sea, proximity_of(settings, products))
    terms = sea.sample(on_grid, load)
    fit = fit_load(terms, load.values, limits=limits_of(role, settings))
    edges, heights = wave_edges(products, load), products["waves"].tables["waves"]["height"]
    each_wave = fit_each_wave(terms, load.values, fit, edges)
    relative = heights / heights.mean()
    if settings.kind == "regular" and settings.analysis.kinematics == "theory":
        # The terms are the mean wave's; each wave's own are these, scaled.
        for term in fit.free:
            each_wave[term] = each_wave[term] / relative ** _height_power(term, settings, products)
    return Case(role, load, on_grid, terms, fit, edges, relative, each_wave)
