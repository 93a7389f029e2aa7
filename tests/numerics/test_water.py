"""Water against the ITTC's tables (Fresh Water and Seawater Properties, 2011)."""

import pytest
from pydantic import ValidationError
from pytest import approx

from flumeforce.settings.water import Water


@pytest.mark.parametrize(
    ("salinity", "temperature", "density", "viscosity"),
    [
        (0, 15, 999.1026, 1.1386e-6),
        (0, 20, 998.2072, 1.0034e-6),
        (35, 15, 1026.0210, 1.1892e-6),
        (35, 20, 1024.8103, 1.0508e-6),
    ],
)
def test_density_and_viscosity(salinity, temperature, density, viscosity):
    water = Water(depth=1, temperature=temperature, salinity=salinity)
    assert water.rho == approx(density, rel=1e-4)
    assert water.nu == approx(viscosity, rel=1e-3)


@pytest.mark.parametrize("written", ["35", "35 PSU", "35ppt", "35 ‰", "3.5 %", "35.16504 g/kg"])
def test_the_ways_to_write_a_salinity(written):
    assert Water(depth=1, salinity=written).salinity == approx(35)


@pytest.mark.parametrize("written", [0.035, -1, 350, "35 %", "35 m", "salt", True])
def test_a_salinity_that_cannot_be_meant(written):
    with pytest.raises(ValidationError):
        Water(depth=1, salinity=written)
