"""The measured load's spectrum beside that of Morison's equation with its drag linearised."""

import numpy as np

from flumeforce.campaign.body import build_body
from flumeforce.campaign.settings.model import Settings
from flumeforce.kinematics.flow import Flow
from flumeforce.loads.bodies import Cylinder, vertical_quadrature
from flumeforce.loads.morison import Terms, morison_terms, total_load
from flumeforce.signals.spectra import density_spectrum
from flumeforce.stages.fit.case import Case
from flumeforce.stages.kinematics.sea import Sea
from flumeforce.stages.product import Products, Table
from flumeforce.stages.waves.irregular import segment_length


def force_spectrum(case: Case, settings: Settings, products: Products, sea: Sea) -> Table:
    """Borgman's form: u|u| becomes u √(8/π) σ_u at each level, up to still water."""
    body, pivot = build_body(settings), settings.channels[case.role.channel].pivot
    assert body
    z, share = np.array([[body.reference_level]]), np.ones((1, 1))
    if isinstance(body, Cylinder):
        z, lengths = vertical_quadrature(
            body.bottom, z[0], products["kinematics"].values["wave_number"]
        )
        share = lengths / lengths.sum()
    if pivot is not None:
        share = share * (z - pivot)

    def summed(flow: Flow) -> Terms:
        u = flow.motion(z).u
        return {"u²": np.sum(u**2, axis=0, keepdims=True), "count": np.full(1, len(u), float)}

    sums = sea.evaluate(summed)
    speed = np.sqrt(8 / np.pi * sums["u²"].sum(axis=0) / sums["count"].sum())

    def linearised(flow: Flow) -> Terms:
        motion = flow.motion(z)
        terms = morison_terms(
            motion.u,
            speed,
            motion.du_dt,
            area=body.area,
            volume=body.volume,
            density=settings.water.rho,
        )
        return {"load": total_load(terms, case.fit.coefficients) @ share[0]}

    load = case.load
    model = sea.sample(sea.evaluate(linearised), load)["load"]
    seconds = segment_length(load.end - load.start, products["waves"].values["Tp"])
    frequency, measured = density_spectrum(load, seconds)
    unit = f"({load.unit})²/Hz"
    return Table(
        frequency=(frequency, "Hz"),
        measured=(measured, unit),
        linearised=(density_spectrum(load.with_values(model), seconds)[1], unit),
    )
