"""Gravity, and the properties of fresh and sea water at atmospheric pressure."""

STANDARD_GRAVITY = 9.80665  # m/s²
GRAMS_PER_PSU = 35.16504 / 35  # of salt in a kilogram of standard sea water


def fresh_water_density(temperature: float) -> float:
    """Density (kg/m³) at `temperature` (°C, 0 to 40), after Tanaka et al. (2001)."""
    t = temperature
    return 999.974950 * (1 - (t - 3.983035) ** 2 * (t + 301.797) / (522528.9 * (t + 69.34881)))


def fresh_water_viscosity(temperature: float) -> float:
    """Kinematic viscosity (m²/s) at `temperature` (°C, 0 to 40), after Kestin et al. (1978)."""
    below_20 = 20 - temperature
    series = 1.2364 - 1.37e-3 * below_20 + 5.7e-6 * below_20**2
    dynamic = 1.0016e-3 * 10 ** (below_20 / (temperature + 96) * series)
    return dynamic / fresh_water_density(temperature)


def water_density(temperature: float, salinity: float) -> float:
    """Density (kg/m³) at `temperature` (°C) and practical `salinity` (PSU).

    Salt water follows TEOS-10, and fresh water Tanaka et al. (2001).
    """
    if not salinity:
        return fresh_water_density(temperature)
    import gsw

    return float(gsw.rho_t_exact(salinity * GRAMS_PER_PSU, temperature, 0))


def water_viscosity(temperature: float, salinity: float) -> float:
    """Kinematic viscosity (m²/s) at `temperature` (°C) and practical `salinity` (PSU).

    Salt raises the dynamic viscosity of fresh water as in Sharqawy et al. (2010).
    """
    t, salt = temperature, salinity * GRAMS_PER_PSU / 1000
    linear = 1.541 + 1.998e-2 * t - 9.52e-5 * t**2
    square = 7.974 - 7.561e-2 * t + 4.724e-4 * t**2
    density_ratio = fresh_water_density(t) / water_density(t, salinity)
    return fresh_water_viscosity(t) * (1 + linear * salt + square * salt**2) * density_ratio
