"""The last step of a run's analysis."""

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.results.fit import FitResult
from flumeforce.analysis.results.summary import Summary
from flumeforce.analysis.summary.classes import classify
from flumeforce.analysis.summary.numbers import flow_numbers, peak_ratios
from flumeforce.analysis.summary.plausibility import implausible_flags
from flumeforce.analysis.summary.theory import compare_with_diffraction


def summarize(experiment: Experiment, fit: FitResult) -> Summary:
    numbers = flow_numbers(experiment, fit)
    theory = compare_with_diffraction(experiment, fit, numbers)
    flags = theory.flags
    # Where Morison's equation does not apply, or the phase is unknown, any value may come out.
    raised = {flag.name for flag in (*experiment.waves.flags, *experiment.flow.flags, *flags)}
    if not raised & {"diffraction", "unsynchronised"}:
        flags += tuple(implausible_flags(experiment, fit, numbers))
    classes = classify(experiment, fit, numbers)
    return Summary(numbers, peak_ratios(experiment, fit), theory, classes, flags)
