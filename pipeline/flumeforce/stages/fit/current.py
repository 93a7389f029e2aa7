"""A body in a steady current: mean drag, lift and vortex shedding."""

import numpy as np

from flumeforce.campaign.body import build_body
from flumeforce.campaign.settings.model import Settings
from flumeforce.errors import AnalysisError
from flumeforce.fitting.uncertainty import Uncertainty, error_of_mean
from flumeforce.loads.bodies import Cylinder
from flumeforce.signals.series import Signal
from flumeforce.signals.spectra import density_spectrum, peak_frequency
from flumeforce.stages.fit.budget import add_interval, area_sd, gain_sd
from flumeforce.stages.flags import flag_below
from flumeforce.stages.product import Product, Products, Table
from flumeforce.stages.trust import flag_wide_interval
from flumeforce.stages.waves.window import windowed

_BLOCKS = 20
_HIGHEST_STROUHAL = 0.6  # a peak above this is the rig's
_CYCLES_PER_SEGMENT = 40  # of shedding at St = 0.2
_FAINTEST_SHEDDING = 5  # over the median of the spectrum


def fit_current(settings: Settings, products: Products) -> Product:
    product, body = Product(), build_body(settings)
    if body is None:
        return product
    speed = products["kinematics"].values["current"]
    pressure = 0.5 * settings.water.rho * body.area * speed**2
    if name := settings.inline_load:
        load, pivot, lever = windowed(products, name), settings.channels[name].pivot, 1.0
        if pivot is None:
            product.values["force_x_mean"] = load.values.mean()
        else:
            lowest = body.bottom if isinstance(body, Cylinder) else body.reference_level
            lever = (lowest + body.reference_level) / 2 - pivot
        if abs(lever) < 1e-9:
            raise AnalysisError(f"a uniform current has no moment about channels.{name}.pivot.")
        _add_mean(product, "CD", name, load, pressure * lever * np.sign(speed), settings, products)
        product.flags += flag_below(
            "reversed_sign", "The drag coefficient", product.values["CD"], 0.0
        )
        product.flags += flag_wide_interval("drag_unresolved", product.values, "CD")
    across = ("force_y", "force_z") if isinstance(body, Cylinder) else ("force_z", "force_y")
    for measures in across:
        if name := settings.first(measures):
            product.values[f"{measures}_rms"] = windowed(products, name).values.std()
    if name := settings.first(across[0]) or settings.first(across[1]):
        lift = windowed(products, name)
        _add_mean(product, "CL", name, lift, pressure, settings, products)
        product.values["CL_rms"] = lift.values.std() / pressure
        _add_shedding(product, lift, abs(speed) / body.diameter)
    return product


def _add_mean(
    product: Product,
    column: str,
    name: str,
    load: Signal,
    scale: float,
    settings: Settings,
    products: Products,
) -> None:
    """The coefficient of the mean load, with its interval."""
    water, body, flow = settings.water, settings.body, products["kinematics"].values
    assert body
    value = product.values[column] = load.values.mean() / scale
    blocks = np.array_split(load.values, min(_BLOCKS, load.values.size))
    speed_sd = water.current_sd / flow["u_max"]
    if flow["current"] != water.mean_current:
        speed_sd = np.hypot(
            speed_sd, gain_sd(settings, products, settings.measuring("velocity_x")[0])
        )
    relative = {
        "load gain": gain_sd(settings, products, name),
        "current": 2 * speed_sd,
        "depth": 2 * water.depth_sd / water.depth if water.discharge else 0.0,
        "diameter": area_sd(settings),
    }
    budget = {"scatter": error_of_mean(np.array([block.mean() for block in blocks]) / scale)}
    add_interval(
        product, column, budget | {k: Uncertainty(abs(value) * sd) for k, sd in relative.items()}
    )


def _add_shedding(product: Product, lift: Signal, transit_rate: float) -> None:
    """`transit_rate` is U/D (Hz)."""
    frequency, density = density_spectrum(lift, _CYCLES_PER_SEGMENT / (0.2 * transit_rate))
    product.tables["lift_spectrum"] = Table(frequency=(frequency, "Hz"), density=(density, "N²/Hz"))
    band = (frequency > 0.04 * transit_rate) & (frequency < _HIGHEST_STROUHAL * transit_rate)
    if band.sum() > 4 and density[band].max() > _FAINTEST_SHEDDING * np.median(density[band]):
        product.values["shedding_frequency"] = peak_frequency(frequency[band], density[band])
