"""The flags that a run can carry, and what to do about each. `checks/table.py` raises them."""

from collections.abc import Iterable
from typing import NamedTuple

# The advice that all checks of one name share. A check adds its own as its hint.
REMEDIES = {
    "drag_unresolved": "Use higher waves, a longer stroke or a thinner body, or measure the "
    "channels' timing and declare it as delay and delay_sd.",
    "inertia_unresolved": "Use lower or shorter waves, a shorter stroke or a thicker body.",
    "diffraction": "Morison's equation does not apply to a body that scatters the wave. Compare "
    "the load's amplitude with diffraction theory instead.",
    "theory_invalid": "",
    "reflection": "If it is the beach's, improve the absorber or end the window before it returns.",
    "unsteady": "Choose a steadier analysis.window. A step is a reflection that arrives, or samples "
    'that a logger lost. If the waves are meant to vary, set kind = "irregular".',
    "few_waves": "If the waves stay steady, record for longer or widen analysis.window. If a "
    "reflection ends them, move the body away from the beach or shorten the ramp.",
    "clipped": "Repeat the run with a wider range on that channel.",
    "gaps": "Check the logger, or choose a window that avoids the gaps.",
    "spikes": "Check the cable and the sensor. If they are real impacts, give the channel "
    "despike = false.",
    "ringing": "Give the channel a hammer_test, or its natural_frequency and damping, to correct "
    "for the rig. If the frequency is that of the mains, shield the cable.",
    "reversed_sign": "Check the sign of the gains, and the gauge's x: it runs with the waves.",
    "poor_fit": "",
    "implausible": "Check the units, gains and signs of the channels, and the body's size.",
    "inconsistent": "",  # each check has its own
    "mass_unknown": "CA and CM include whatever moves with the load cell. Give body.mass, which "
    "is 0 for a load that is the water's alone, or body.air_record.",
    "unsynchronised": "Of the coefficients, only CM_amplitude needs no phase. If the loggers were "
    "started together, say how closely as the load's delay_sd. For two files on one clock, as a "
    "solver writes them, that is 0.",
}
# The groups of coefficients that a flag can take out of means and trends.
MORISON, LIFT, AMPLITUDE = "morison", "lift", "amplitude"


class Flag(NamedTuple):
    name: str
    measure: str  # what was found, as a sentence
    value: float
    threshold: float
    hint: str = ""  # what this record suggests, in sentences
    spoils: tuple[str, ...] = ()  # groups of coefficients
    remedy: str = ""  # in place of the one in `REMEDIES`

    @property
    def finding(self) -> str:
        """Earlier releases stored the name of the statistic alone."""
        if self.measure.endswith("."):
            return self.measure
        return f"{self.measure} is {self.value:.3g}, and its limit {self.threshold:.3g}."

    @property
    def advice(self) -> str:
        return self.remedy or REMEDIES.get(self.name, "")

    @property
    def explanation(self) -> str:
        return " ".join(filter(None, (self.finding, self.hint, self.advice)))


def flag_names(flags: Iterable[Flag]) -> tuple[str, ...]:
    """Each once, in the order of results.csv."""
    raised = {flag.name for flag in flags}
    return (*(name for name in REMEDIES if name in raised), *sorted(raised - set(REMEDIES)))
