"""A run's summary, as the stage `summarize` stores it."""

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.results.fit import FitResult
from flumeforce.analysis.results.methods import MethodsResult
from flumeforce.analysis.results.summary import Summary, TheoryComparison
from flumeforce.store.coefficients import put_coefficients
from flumeforce.store.fit import fit_columns
from flumeforce.store.methods import method_columns
from flumeforce.store.stage_output import StageOutput

_NUMBERS = {
    "keulegan_carpenter": "KC",
    "reynolds": "Re",
    "frequency_parameter": "beta",
    "relative_depth": "h_gT2",
    "depth_in_diameters": "h_D",
    "diameter_in_wavelengths": "D_L",
    "steepness": "H_L",
    "ursell": "ursell",
    "orbit": "w_u",
    "vertical_keulegan_carpenter": "KC_z",
    "normal_keulegan_carpenter": "KC_normal",
    "body_froude": "u_sqrt_gD",
    "channel_froude": "Fr",
    "strouhal": "St",
}
_PEAKS = {
    "inline": "force_x_peak_star",
    "transverse": "force_y_peak_star",
    "vertical": "force_z_peak_star",
    "moment": "moment_y_peak_star",
    "transverse_over_inline": "force_y_over_x",
    "vertical_over_inline": "force_z_over_x",
    "vertical_over_buoyancy": "force_z_over_buoyancy",
}
_THEORY = {"ka": "ka", "row_spacing": "S_D", "row_angle": "row_angle"}
_POTENTIAL = {
    "inertia_x": "CM_theory",
    "inertia_z": "CM_z_theory",
    "scattering_x": "r_x",
    "scattering_z": "r_z",
}
_FORCE_COEFFICIENTS = {"force_x": "Cx", "force_y": "Cy"}
_CLASSES = {
    "transverse_waveform": "waveform_y",
    "vertical_waveform": "waveform_z",
    "morison_holds_vertically": "morison_vertical",
    "near_surface_formula": "CF_formula",
    "peak_over_full_speed": "force_x_peak_speed",
}
_REGIME = {
    "pattern": "flow_pattern",
    "separates": "separates",
    "regime": "regime",
    "submergence": "d_h",
    "above_bed": "delta_B_D",
    "cover": "delta_F_D",
}


def encode_summary(
    summary: Summary, experiment: Experiment, fit: FitResult, methods: MethodsResult
) -> StageOutput:
    """`fit` and `methods` are as judged by all the run's flags."""
    setup, theory = experiment.setup, summary.theory
    stored = StageOutput(flags=list(summary.flags), notes=list(theory.notes))
    stored.put(
        depth=setup.depth,
        diameter=setup.body.diameter if setup.body else None,
        density=setup.density,
        viscosity=setup.viscosity,
        current=experiment.flow.current,
    )
    stored.put_fields(summary.numbers, _NUMBERS)
    stored.put_fields(summary.peaks, _PEAKS)
    _put_theory(stored, theory)
    stored.put_fields(summary.classes, _CLASSES)
    stored.put_fields(summary.classes.regime, _REGIME)
    coefficients = fit_columns(fit) | method_columns(methods)
    stored.put(untrusted=";".join(name for name, own in coefficients.items() if not own.trusted))
    return stored


def _put_theory(stored: StageOutput, theory: TheoryComparison) -> None:
    stored.put_fields(theory, _THEORY)
    stored.put_fields(theory.potential, _POTENTIAL)
    stored.put(**{f"{load}_amplitude_theory": size for load, size in theory.amplitudes.items()})
    by_column = {_FORCE_COEFFICIENTS[load]: own for load, own in theory.force_coefficients.items()}
    put_coefficients(
        stored, {name: own.measured for name, own in by_column.items() if own.measured}
    )
    for name, own in by_column.items():
        stored.put(**{f"{name}_theory": own.theory, f"{name}_ratio": own.ratio})
