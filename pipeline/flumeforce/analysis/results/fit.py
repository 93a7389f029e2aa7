"""The loads on the body, and the coefficients fitted to them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import nan
from typing import NamedTuple

from flumeforce.analysis.flags import Flag
from flumeforce.analysis.results.coefficient import Coefficient
from flumeforce.arrays import Array, ComplexArray
from flumeforce.loads.morison import Terms
from flumeforce.signals.series import Signal


@dataclass(frozen=True)
class LoadFit:
    """One load channel by least squares. Terms are "drag", "inertia" and any of Iwata's."""

    coefficients: Mapping[str, Coefficient]  # by term
    r_squared: float
    measured: Signal  # in the window, less its fitted zero
    terms: Terms  # at the same samples, per unit coefficient
    each_wave: Terms  # the coefficients, wave by wave
    unfelt: float = 0.0  # the share of C_M that a driven body lacks, and `measured` was given

    def as_felt(self) -> "LoadFit":
        """With the water's own load on a driven body, and so with C_A for C_M."""
        inertia, load = self.coefficients["inertia"], self.measured
        felt = {"inertia": replace(inertia, value=inertia.value - self.unfelt)}
        load = load.with_values(load.values - self.unfelt * self.terms["inertia"])
        return replace(self, coefficients={**self.coefficients, **felt}, measured=load, unfelt=0.0)

    def judged(self, flags: Sequence[Flag]) -> "LoadFit":
        morison = {term: self.coefficients[term].judged(flags) for term in ("drag", "inertia")}
        return replace(self, coefficients={**self.coefficients, **morison})

    def parts(self, start: float, end: float) -> Terms:
        """Each term times its coefficient, from `start` to `end` (s)."""
        return {
            name: self.coefficients[name].value
            * self.measured.with_values(term).between(start, end).values
            for name, term in self.terms.items()
        }


@dataclass(frozen=True)
class InlineDetails:
    """What is known of the in-line fit besides its coefficients."""

    covariance: Array  # of drag, inertia and load, over the load's variance; for a joint fit
    per_millisecond: Mapping[str, float]  # by term: the change if the load came that much later
    timing_sd: float  # s
    timing_declared: bool
    drag_ratio: float  # the peak of the drag part over that of the inertia part
    each_kc: Array  # wave by wave
    unconstrained: Mapping[
        str, Coefficient
    ]  # by term, as if no limit were set; empty if none holds
    cycle_terms: Terms | None  # one period from the crest, where a wave theory gives the flow
    moving_mass: float = nan  # kg; what was taken off the load of a driven body


class SleeveFit(NamedTuple):
    """One force sleeve, with the flow's numbers at its middle `z` (m)."""

    channel: str
    z: float
    keulegan_carpenter: float
    reynolds: float
    CD: Coefficient
    CM: Coefficient
    r_squared: float
    flags: tuple[Flag, ...]

    def judged(self, flags: Sequence[Flag]) -> "SleeveFit":
        """By those of the run's `flags` that are not about another load."""
        shared = [flag for flag in flags if flag.name == "diffraction"]
        return self._replace(
            CD=self.CD.judged(shared), CM=self.CM.judged(shared), flags=(*self.flags, *shared)
        )


class LoadStatistics(NamedTuple):
    """Of one load, in its SI unit; NaN where a value does not apply."""

    peak: float = nan
    peak_sd: float = nan  # the standard error of the mean of the waves' peaks
    amplitude: float = nan  # of the first harmonic
    repeating: float = nan  # the share of the variance that the mean cycle holds
    mean: float = nan
    rms: float = nan
    frequency: float = nan  # Hz; the dominant one


class MeanCycle(NamedTuple):
    """A load through one regular wave, at equal steps from the crest."""

    values: Array
    unit: str


class LoadHarmonics(NamedTuple):
    """From the first upwards, as complex amplitudes: the load is Re Σ c_j exp(i j θ) from the crest."""

    measured: ComplexArray
    fitted: ComplexArray
    unit: str


class Spectrum(NamedTuple):
    """Of a load. `unit` is that of the densities."""

    frequency: Array
    density: Array
    unit: str
    linearised: Array | None = None  # by Morison's equation with its drag linearised


@dataclass(frozen=True)
class FitResult:
    inline: LoadFit | None = None
    moment: LoadFit | None = None  # where a moment is measured beside the force
    vertical: LoadFit | None = None
    details: InlineDetails | None = None
    sleeves: tuple[SleeveFit, ...] = ()
    harmonics: LoadHarmonics | None = None  # of the load that the run's flags come from
    amplitude_inertia: Coefficient | None = None  # the C_M that alone gives the first harmonic
    added_inertia: Coefficient | None = None  # C_A, in an oscillation
    added_mass: Coefficient | None = None  # kg
    linear_damping: Coefficient | None = None  # N·s/m; it takes as much energy as the drag
    mean_drag: Coefficient | None = None  # in a current
    lift: Coefficient | None = None
    lift_rms: float = nan
    shedding_frequency: float = nan  # Hz
    steady_pull: Coefficient | None = None  # Iwata's α
    statistics: Mapping[str, LoadStatistics] = field(default_factory=dict)  # by what is measured
    cycles: Mapping[str, MeanCycle] = field(default_factory=dict)  # likewise
    residual_spectrum: Spectrum | None = None
    force_spectrum: Spectrum | None = None
    lift_spectrum: Spectrum | None = None
    flags: tuple[Flag, ...] = ()
    notes: tuple[str, ...] = ()

    def judged(self, flags: Sequence[Flag]) -> "FitResult":
        """With its coefficients trusted no further than all the run's `flags` allow."""
        names: tuple[str, ...] = ("inline", "moment", "vertical", "mean_drag")
        names += ("added_inertia", "added_mass", "linear_damping")
        judged = {name: own.judged(flags) for name in names if (own := getattr(self, name))}
        if self.lift:
            judged["lift"] = self.lift.judged(flags, is_lift=True)
        if self.amplitude_inertia:
            of_size = [flag for flag in flags if flag.name in ("diffraction", "implausible")]
            judged["amplitude_inertia"] = self.amplitude_inertia.judged(of_size)
        return replace(self, **judged)
