"""Fit: Morison's equation by least squares, over the window and wave by wave."""

from flumeforce.campaign.loading import Run
from flumeforce.errors import AnalysisError
from flumeforce.stages.fit.budget import add_intervals
from flumeforce.stages.fit.case import fit_case, load_roles
from flumeforce.stages.fit.checks import add_checks
from flumeforce.stages.fit.current import fit_current
from flumeforce.stages.fit.force_spectrum import force_spectrum
from flumeforce.stages.fit.peaks import add_peaks
from flumeforce.stages.kinematics import load_sea
from flumeforce.stages.kinematics.sea import RegularSea
from flumeforce.stages.product import Product, Products, Table

_FAINTEST_FLOW = 1e-4  # u_max over H/T


def reduce(run: Run, products: Products) -> Product:
    """Signals: "<role>_measured", and each term per unit coefficient as "<role>_<term>"."""
    settings, product = run.settings, Product()
    if not any(channel.is_load for channel in settings.channels.values()):
        return product
    if settings.kind == "current":
        return fit_current(settings, products)
    _require_flow(products)
    sea, waves = load_sea(settings, products), products["waves"].tables["waves"]
    cases = [fit_case(role, settings, products, sea) for role in load_roles(settings)]
    each_wave = {"start": (waves["start"], "s"), "height": (waves["height"], "m")}
    for case in cases:
        role, fit = case.role, case.fit
        product.values |= {role.columns[term]: value for term, value in fit.coefficients.items()}
        product.values[f"r_squared{role.suffix}"] = fit.r_squared
        product.signals[f"{role.name}_measured"] = case.load.with_values(
            case.load.values - fit.zero
        )
        for term, values in case.terms.items():
            product.signals[f"{role.name}_{term}"] = case.load.with_values(values)
        product.tables[f"{role.name}_coefficients"] = Table(
            term=(list(fit.coefficients), ""), value=(list(fit.coefficients.values()), "")
        )
        each_wave |= {role.columns[term]: (values, "") for term, values in case.each_wave.items()}
        if role.name == "inline":
            if isinstance(sea, RegularSea):
                product.tables["inline_cycle"] = Table(
                    **{t: (v, case.load.unit) for t, v in case.grid_terms.items()}
                )
            product.values["covariance"] = (fit.covariance / fit.covariance[-1, -1]).tolist()
            flow = products["kinematics"]
            speeds = flow.values["u_max"] * case.relative_heights
            if "waves" in flow.tables:
                speeds = flow.tables["waves"]["u_max"]
            assert settings.body
            each_wave["KC"] = (speeds * waves["period"] / settings.body.diameter, "")
    if cases:
        product.tables["waves"] = Table(**each_wave)
        add_intervals(product, cases, settings, products, sea)
        add_checks(product, cases, products)
        if settings.kind == "irregular" and cases[0].role.name == "inline":
            product.tables["force_spectrum"] = force_spectrum(cases[0], settings, products, sea)
    add_peaks(product, cases, settings, products, sea)
    return product


def _require_flow(products: Products) -> None:
    waves, speed = products["waves"].values, products["kinematics"].values["u_max"]
    if speed < _FAINTEST_FLOW * waves["wave_height"] / waves["period"]:
        raise AnalysisError(
            f"the waves do not reach the body, where u is {speed:.1g} m/s. Check the units of the "
            "depth and of the body's level."
        )
