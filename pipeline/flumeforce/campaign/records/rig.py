"""The resonance of the rig that carries a load cell."""

from flumeforce.campaign.loading import Run
from flumeforce.campaign.records.reading import read_hammer_test
from flumeforce.errors import AnalysisError
from flumeforce.signals.rig import Resonance, fit_hammer_test


def rig_of(run: Run, name: str) -> Resonance | None:
    """For the channel `name`: from its hammer test, or as declared."""
    channel = run.settings.channels[name]
    if not channel.hammer_test:
        return channel.rig
    try:
        return fit_hammer_test(read_hammer_test(run, name))
    except AnalysisError as problem:
        raise AnalysisError(
            f"in {channel.hammer_test}, {problem} Check channels.{name}.hammer_column, or give "
            "natural_frequency and damping instead."
        ) from None
