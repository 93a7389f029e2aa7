"""Waveform classes, and the flow regime of a sphere."""

from typing import Any

import numpy as np

from flumeforce.campaign.settings.model import Settings
from flumeforce.loads import sphere_flow
from flumeforce.signals.filters import lowpass_gain
from flumeforce.signals.waveforms import transverse_class, vertical_class
from flumeforce.stages.product import Products

_CUTOFF = 5.0  # Hz, as Nishihira filtered


def classes(settings: Settings, products: Products, known: dict[str, Any]) -> dict[str, Any]:
    if settings.kind != "regular":
        return {}
    values: dict[str, Any] = {}
    for name, cycle in (
        products["fit"].tables["cycle"].items() if "cycle" in products["fit"].tables else ()
    ):
        spectrum = np.fft.rfft(cycle)
        smooth = np.fft.irfft(
            spectrum * lowpass_gain(np.arange(spectrum.size) / known["period"], _CUTOFF)
        )
        if name == "force_y":
            values["waveform_y"] = transverse_class(smooth)
        elif name == "force_z":
            values["waveform_z"] = vertical_class(smooth, known["force_z_repeating"])
    body = settings.body
    if body is None or body.shape != "sphere" or body.centre is None or "w_u" not in known:
        return values
    pattern, flow = sphere_flow.flow_pattern(known["w_u"]), products["kinematics"].tables["cycle"]
    cover = (products["waves"].tables["waves"]["trough"].mean() - body.centre) / body.diameter
    values |= {
        "flow_pattern": pattern,
        "separates": sphere_flow.separates(known["KC"], known["Re"]),
        "regime": sphere_flow.regime(pattern, known["KC"]),
        "morison_vertical": pattern != "oscillating"
        and values.get("waveform_z", "single") == "single",
        "d_h": -body.centre / settings.water.depth,
        "delta_B_D": (settings.water.depth + body.centre) / body.diameter,
        "delta_F_D": cover,
    }
    if "CF" in known:
        values["CF_formula"] = sphere_flow.near_surface_coefficient(cover, known["h_gT2"])
    if "force_x_peak" in known:
        scale = (
            settings.water.rho
            * body.diameter**2
            * np.abs(flow["u"] * np.hypot(flow["u"], flow["w"])).max()
        )
        values["force_x_peak_speed"] = known["force_x_peak"] / scale
    return values
