"""The measured load's spectrum beside that of Morison's equation with its drag linearised."""

from dataclasses import replace

import numpy as np

from flumeforce.analysis.experiment import Experiment
from flumeforce.analysis.results.fit import LoadFit, Spectrum
from flumeforce.analysis.waves.irregular import segment_length
from flumeforce.kinematics.flow import Flow
from flumeforce.kinematics.spectral import SpectralFlow
from flumeforce.loads.morison import Terms, morison_terms, total_load
from flumeforce.signals.spectra import density_spectrum


def force_spectrum(experiment: Experiment, inline: LoadFit) -> Spectrum:
    """Borgman's form: u|u| becomes u √(8/π) σ_u at each level, up to still water."""
    setup, body, history = experiment.setup, experiment.body, experiment.history
    load = inline.measured
    seconds = segment_length(load.end - load.start, experiment.waves.main_period)
    measured = Spectrum(*density_spectrum(load, seconds), f"({load.unit})²/Hz")
    if not body.is_upright:
        return measured
    z, share = body.strips(setup.depth, experiment.flow.wave_number)
    if (pivot := setup.pivots[str(setup.inline_load)]) is not None:
        share = share * (z - pivot)

    def summed(flow: Flow) -> Terms:
        (u,) = _unstretched(flow).components(z, ("u",))
        return {"u²": np.sum(u**2, axis=0, keepdims=True), "count": np.full(1, len(u), float)}

    sums = history.evaluate(summed)
    speed = np.sqrt(8 / np.pi * sums["u²"].sum(axis=0) / sums["count"].sum())
    values = {term: coefficient.value for term, coefficient in inline.coefficients.items()}

    def linearised(flow: Flow) -> Terms:
        u, du_dt = _unstretched(flow).components(z, ("u", "du_dt"))
        terms = morison_terms(
            u,
            speed,
            du_dt,
            area=body.frontal_area(setup.depth),
            volume=body.displaced_volume(setup.depth),
            density=setup.density,
        )
        return {"load": total_load(terms, values) @ share[0]}

    model = load.with_values(history.sample(history.evaluate(linearised), load)["load"])
    return measured._replace(linearised=density_spectrum(model, seconds)[1])


def _unstretched(flow: Flow) -> Flow:
    """Stretching would put products of the waves into a load that is to be linear in them."""
    return replace(flow, stretching="none") if isinstance(flow, SpectralFlow) else flow
