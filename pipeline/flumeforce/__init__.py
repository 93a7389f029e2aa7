"""Wave-flume records to drag and inertia coefficients, figures and a report."""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

# Imported on first use, so that the command line starts quickly.
_EXPORTS = {
    "FlumeforceError": "errors",
    "ValidityWarning": "errors",
    "array_force_coefficients": "diffraction.piles",
    "design_loads": "design.assessment",
    "hemisphere_inertia_coefficients": "diffraction.sphere",
    "pile_loads": "loads.pile",
    "read_record": "readers.formats",
    "regular_wave": "kinematics.theories",
    "run_campaign": "api",
    "single_pile_load": "diffraction.piles",
    "sphere_inertia_coefficients": "diffraction.sphere",
    "split_waves": "signals.crossings",
    "wave_number": "kinematics.dispersion",
}
__all__ = list(_EXPORTS)


def __getattr__(name: str) -> Any:
    if name not in _EXPORTS:
        raise AttributeError(f"module 'flumeforce' has no attribute '{name}'")
    return getattr(import_module(f"flumeforce.{_EXPORTS[name]}"), name)


def __dir__() -> list[str]:
    return __all__
