"""The lag of a campaign's load channel, from its inertia-dominated runs."""

from typing import NamedTuple

import numpy as np

from flumeforce.errors import AnalysisError
from flumeforce.fitting.lag import FirstHarmonics, Lag, estimate_lag
from flumeforce.stages.results import CampaignResults

_MOST_DRAG = 0.6  # first harmonic of drag over that of inertia, for equal coefficients
_SPOILING_FLAGS = {"diffraction", "reversed_sign", "clipped"}


class CampaignLag(NamedTuple):
    lag: Lag
    runs: list[str]
    channel: str
    delay: float  # s; the channel's setting that would remove the lag


def campaign_lag(
    results: CampaignResults, *, assumed_drag: float, assumed_sd: float
) -> CampaignLag:
    used, harmonics = [], []
    for result in results.runs:
        spoiled = result.run.exclusion or _SPOILING_FLAGS & {flag.name for flag in result.flags}
        if result.error or spoiled or "cycle" not in result.products["separate"].tables:
            continue
        cycle = result.products["separate"].tables["cycle"]
        load, drag, inertia = (
            np.fft.rfft(cycle[key])[1] for key in ("measured", "drag", "inertia")
        )
        if abs(drag / inertia) < _MOST_DRAG:
            used.append(result.run)
            harmonics.append((load, drag, inertia, 2 * np.pi / result.row["period"]))
        result.release()
    if not used:
        raise AnalysisError(
            f"{results.campaign.name} has no sound inertia-dominated run in regular waves, so a "
            "lag cannot be told from drag. Add runs with low waves, at a KC below about 5."
        )
    settings = used[0].settings
    assert settings.inline_load
    delays = {run.settings.channels[settings.inline_load].delay for run in used}
    if len(delays) > 1:
        raise AnalysisError("The runs set different delays on the load, so they share no one lag.")
    columns = FirstHarmonics(*map(np.array, zip(*harmonics, strict=True)))
    lag = estimate_lag(columns, assumed_drag=assumed_drag, assumed_sd=assumed_sd)
    return CampaignLag(
        lag, [run.name for run in used], settings.inline_load, delays.pop() + lag.seconds
    )
