"""Morison's equation fitted to arrays."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal

from numpy.typing import ArrayLike

from flumeforce.analysis.chain import analyse
from flumeforce.api import arguments
from flumeforce.api.morison_fit import MorisonFit, morison_fit
from flumeforce.errors import AnalysisError
from flumeforce.loads.bodies.body import Body
from flumeforce.settings.body import BodySettings


def fit_morison(
    elevation: ArrayLike | Sequence[ArrayLike],
    load: ArrayLike,
    sample_rate: float,
    *,
    depth: float,
    body: Body,
    gauge_x: ArrayLike = 0.0,
    delay: float = 0.0,
    pivot: float | None = None,
    kind: Literal["auto", "regular", "irregular"] = "auto",
    density: float | None = None,
    viscosity: float | None = None,
    temperature: float | None = None,
    salinity: float | None = None,
    gravity: float | None = None,
    current: float = 0.0,
    current_sd: float = 0.0,
    return_current: bool | None = None,
    reflection: float | None = None,
    beach: float | None = None,
    width: float | None = None,
    theory: str = "auto",
    stretching: Literal["wheeler", "vertical", "none"] | None = None,
    interaction: bool = True,
    acceleration: Literal["local", "total"] = "local",
    window: tuple[float, float] | None = None,
    discard: tuple[int, int] | None = None,
    lowpass: float | None = None,
    natural_frequency: float | None = None,
    damping: float | None = None,
    CD: float | tuple[float, float] | None = None,
    CM: float | tuple[float, float] | None = None,
    delay_sd: float | None = None,
    load_gain_sd: float = 0.0,
    gauge_gain_sd: ArrayLike = 0.0,
    gauge_x_sd: ArrayLike = 0.0,
    depth_sd: float = 0.0,
    diameter_sd: float = 0.0,
) -> MorisonFit:
    """Drag and inertia coefficients of a fixed body in waves, with 95 % intervals and flags.

    The numbers are those that a campaign gives for the same record, and so are the defaults.

    Parameters
    ----------
    elevation : m
        The surface at a gauge: a list, array or pandas Series. For a line of gauges, which
        separates the reflected wave where its spacing allows, a list of such series.
    load : N
        The force along the waves, sampled with `elevation`. With `pivot`, a moment in N·m.
    sample_rate : Hz
    depth : m
        Of still water.
    body
        A `Cylinder`, `Sphere`, `Hemisphere` or `Pipe`.
    gauge_x : m
        Where the gauge stands, counted from the body along the waves; a list for several.
    delay : s
        How late the load is recorded.
    pivot : m
        The z about which a moment is taken, up from still water.
    kind : "auto", "regular" or "irregular"
        "auto" takes the waves as regular if the surface repeats itself after one period.
    density, viscosity, temperature, gravity : kg/m³, m²/s, °C, m/s²
        By default, fresh water at 20 °C under standard gravity.
    salinity : psu
        Practical salinity, 35 for the ocean. With `temperature`, it gives density and viscosity.
    current, current_sd : m/s
        The mean current, positive with the waves, and its standard uncertainty.
    return_current
        True for a closed flume, in which the waves carry no net mass. If it is not given, the
        value is that for False, and the interval allows for True.
    reflection
        The r.m.s. size of a reflection that the gauges cannot separate; by default 0.05.
    beach : m
        Its x. The window of regular waves then ends before their reflection is back.
    width : m
        Of the flume, whose walls and bed then damp the waves on their way to the body.
    theory
        For regular waves, as in `regular_wave`.
    stretching : "wheeler", "vertical" or "none"
        Without `interaction`, the default is none for regular waves and Wheeler's for irregular.
    interaction
        Whether steep waves act on one another. If not, or with a named `theory` or `stretching`,
        they are only added together.
    acceleration : "local" or "total"
    window : (s, s)
        The part to analyse, counted from the first sample. By default, the steady part.
    discard
        How many regular waves are dropped at the start and end of the steady part; (2, 1).
    lowpass : Hz
        A cut-off for the load. The model is filtered alike.
    natural_frequency, damping : Hz, fraction of critical
        Of the rig, whose response is then taken out of the load.
    CD, CM
        A number fixes the coefficient, and a pair bounds it.
    delay_sd, gauge_x_sd, depth_sd, diameter_sd : s, m, m, m
        Standard uncertainties. Without `delay_sd`, 2 ms is assumed.
    load_gain_sd, gauge_gain_sd
        Relative standard uncertainties. Those of the gauges may be lists.

    Returns
    -------
    A `MorisonFit`. Input that cannot be analysed raises `FlumeforceError`.

    The model is F = ½ρ C_D A u|u| + ρ C_M V ∂u/∂t, after Morison, O'Brien, Johnson and Schaaf.
    """
    if not isinstance(body, Body):
        raise AnalysisError(f"body must be one such as Cylinder(diameter=0.03), not {body!r}.")
    with arguments.naming_arguments():
        series, places = arguments.as_gauges(elevation, gauge_x)
        arguments.require_one_index(elevation, load)
        gains = arguments.for_each("gauge_gain_sd", gauge_gain_sd, len(places))
        spreads = arguments.for_each("gauge_x_sd", gauge_x_sd, len(places))
        gauges = {
            name: {"measures": "elevation", "column": 1, "x": x, "gain_sd": gain, "x_sd": spread}
            for name, x, gain, spread in zip(series, places, gains, spreads, strict=True)
        }
        cell = {"measures": "force_x" if pivot is None else "moment_y", "column": 1, "pivot": pivot}
        cell |= {"delay": delay, "delay_sd": delay_sd, "gain_sd": load_gain_sd, "lowpass": lowpass}
        cell |= {"natural_frequency": natural_frequency, "damping": damping}
        sections: dict[str, Any] = {
            "record": {"sample_rate": sample_rate},
            "water": {"depth": depth, "depth_sd": depth_sd, "current": current, "gravity": gravity}
            | {"density": density, "viscosity": viscosity, "temperature": temperature}
            | {"current_sd": current_sd, "width": width, "salinity": salinity},
            "flume": {"return_current": return_current, "reflection": reflection, "beach": beach},
            "channels": gauges | {"load": cell},
            "analysis": {"theory": theory, "acceleration": acceleration, "window": window}
            | {"discard": discard, "stretching": stretching, "interaction": interaction},
            "fit": {"CD": CD, "CM": CM},
        }
        settings = arguments.settings_of(sections)
        settings.check_body(body)
        series["load"] = arguments.as_series("load", load)
        run = arguments.ingested(series, settings)
        sections["kind"] = arguments.kind_of(kind, run.channels)
        declared = BodySettings.model_construct(diameter_sd=_spread(diameter_sd))
        setup = replace(arguments.settings_of(sections).setup(), body=body, body_settings=declared)
        return morison_fit(analyse(run, setup))


def _spread(diameter_sd: float) -> float:
    if not diameter_sd >= 0:
        raise AnalysisError(f"diameter_sd cannot be negative, but is {diameter_sd:g}.")
    return diameter_sd
