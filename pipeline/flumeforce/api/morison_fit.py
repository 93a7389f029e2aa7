"""What `fit_morison` returns."""

from dataclasses import dataclass, field
from math import nan
from typing import TYPE_CHECKING

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.results.coefficient import Coefficient
from flumeforce.analysis.results.fit import FitResult
from flumeforce.analysis.results.methods import CoefficientPair, MethodsResult
from flumeforce.analysis.results.summary import Summary
from flumeforce.api.display import Displayed, flag_names, remarks_on

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False, eq=False)
class MorisonFit(Displayed):
    """The coefficients of one record, by least squares and by the other methods. All is SI."""

    CD: Coefficient
    CM: Coefficient
    KC: float
    Re: float
    r_squared: float
    flags: tuple[str, ...]  # as in results.csv; empty for a sound run
    remarks: tuple[str, ...]  # each flag's cause and remedy, and what was assumed
    kind: str  # "regular" or "irregular"
    wave_height: float  # the mean or incident one; H1/3 for irregular waves
    period: float
    n_waves: int
    window: tuple[float, float]
    u_max: float
    reflection: float  # as measured by a line of gauges, and otherwise NaN
    peak_weighted: CoefficientPair
    phase_points: CoefficientPair | None  # these two need regular waves
    fourier: CoefficientPair | None
    _experiment: Experiment = field(repr=False)
    _fit: FitResult = field(repr=False)

    @property
    def budget(self) -> "pd.DataFrame":
        """The standard uncertainty of CD and CM from each source, a row per source."""
        import pandas as pd

        columns = {
            name: {source: part.sd for source, part in coefficient.budget.items()}
            for name, coefficient in (("CD", self.CD), ("CM", self.CM))
        }
        budget = pd.DataFrame(columns, dtype=float).rename_axis("source")
        return budget[(budget > 0).any(axis=1)]

    def plot(self) -> "Figure":
        """The record with its window, and a few waves of the fit, as a new pyplot figure."""
        from matplotlib import pyplot

        from flumeforce.figures.run import draw_records
        from flumeforce.figures.style import house_style

        run = self._experiment
        with house_style():
            figure = pyplot.figure()
            title, periodic = f"CD = {self.CD}, CM = {self.CM}", run.setup.kind.is_periodic
            draw_records(
                figure, title, run.channels.signals, run.waves, self._fit, is_periodic=periodic
            )
        return figure

    def _heading(self) -> str:
        start, end = self.window
        return f"Morison fit to {self.n_waves} {self.kind} waves, {start:.4g} to {end:.4g} s"

    def _rows(self) -> dict[str, str]:
        return {
            "CD, 95 %": repr(self.CD),
            "CM, 95 %": repr(self.CM),
            "KC": f"{self.KC:.3g}",
            "Re": f"{self.Re:.0f}",
            "wave height": f"{self.wave_height:.4g} m",
            "period": f"{self.period:.4g} s",
            "R²": f"{self.r_squared:.4f}",
            "flags": ", ".join(self.flags) or "none",
        }


def morison_fit(
    experiment: Experiment, fit: FitResult, methods: MethodsResult, summary: Summary
) -> MorisonFit:
    waves, flow, theory = experiment.waves, experiment.flow, summary.theory
    flags = (*waves.flags, *flow.flags, *fit.flags, *summary.flags)
    fit, methods = fit.judged(flags), methods.judged(flags)
    assert fit.inline
    assert methods.peak_weighted
    return MorisonFit(
        CD=fit.inline.coefficients["drag"],
        CM=fit.inline.coefficients["inertia"],
        KC=float(summary.numbers.keulegan_carpenter),
        Re=float(summary.numbers.reynolds),
        r_squared=fit.inline.r_squared,
        flags=flag_names(flags),
        remarks=remarks_on(flags, (*waves.notes, *fit.notes, *theory.notes)),
        kind=experiment.setup.kind.name,
        wave_height=float(waves.height),
        period=float(waves.period),
        n_waves=waves.count,
        window=(float(waves.start), float(waves.end)),
        u_max=float(flow.u_max),
        reflection=waves.separation.reflection if waves.separation else nan,
        peak_weighted=methods.peak_weighted,
        phase_points=methods.phase_points,
        fourier=methods.fourier,
        _experiment=experiment,
        _fit=fit,
    )
