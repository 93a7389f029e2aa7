"""The methods beside least squares, as the stage `separate` stores them."""

from flumeforce.analysis.results.coefficient import Coefficient
from flumeforce.analysis.results.methods import (
    CoefficientPair,
    LoadCycle,
    MethodsResult,
    PhaseReadings,
)
from flumeforce.kinematics.flow import cycle_phases
from flumeforce.store.coefficients import put_coefficients, stored_coefficients
from flumeforce.store.stage_output import StageOutput, Table

_SUFFIXES = {"peak_weighted": "weighted", "phase_points": "phase_point", "fourier": "fourier"}
_READINGS = {
    "drag": "M_D",
    "inertia": "M_M",
    "lead_angle": "lead_angle",
    "drag_still": "M_D_corrected",
    "inertia_still": "M_M_corrected",
    "lead_angle_theory": "lead_angle_theory",
}


def method_columns(methods: MethodsResult) -> dict[str, Coefficient]:
    """Every coefficient of `methods`, by its result column."""
    return {
        f"{symbol}_{suffix}": coefficient
        for name, suffix in _SUFFIXES.items()
        if (pair := getattr(methods, name))
        for symbol, coefficient in pair._asdict().items()
    }


def encode_methods(methods: MethodsResult) -> StageOutput:
    stored = StageOutput()
    put_coefficients(stored, method_columns(methods))
    stored.put_fields(methods.readings, _READINGS)
    if cycle := methods.cycle:
        stored.tables["cycle"] = Table(
            phase=(cycle_phases(), "rad"),
            measured=(cycle.measured, cycle.unit),
            drag=(cycle.drag, cycle.unit),
            inertia=(cycle.inertia, cycle.unit),
        )
    return stored


def decode_methods(stored: StageOutput) -> MethodsResult:
    columns, readings = stored_coefficients(stored.values), stored.fields(_READINGS)
    pairs = {
        name: CoefficientPair(columns[f"CD_{suffix}"], columns[f"CM_{suffix}"])
        for name, suffix in _SUFFIXES.items()
        if f"CD_{suffix}" in columns
    }
    cycle = None
    if table := stored.tables.get("cycle"):
        cycle = LoadCycle(table["measured"], table["drag"], table["inertia"], table.units["drag"])
    return MethodsResult(
        **pairs, readings=PhaseReadings(**readings) if readings else None, cycle=cycle
    )
