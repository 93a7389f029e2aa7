"""Gravity, and the properties of fresh water at atmospheric pressure."""

STANDARD_GRAVITY = 9.80665  # m/s²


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
