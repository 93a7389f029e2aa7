"""The last step of a run's analysis."""

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.results.fit import FitResult
from flumeforce.analysis.results.summary import Summary
from flumeforce.analysis.summary.classes import classify
from flumeforce.analysis.summary.numbers import flow_numbers, peak_ratios
from flumeforce.analysis.summary.theory import compare_with_diffraction


def summarize(experiment: Experiment, fit: FitResult) -> Summary:
    numbers = flow_numbers(experiment, fit)
    return Summary(
        numbers,
        peak_ratios(experiment, fit),
        compare_with_diffraction(experiment, fit, numbers),
        classify(experiment, fit, numbers),
    )
