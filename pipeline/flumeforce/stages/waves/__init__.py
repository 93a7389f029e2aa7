"""Waves: the window to analyse, the waves in it, and their incident and reflected parts."""

import numpy as np

from flumeforce.campaign.loading import Run
from flumeforce.campaign.settings.model import Settings
from flumeforce.signals.series import Signal
from flumeforce.stages.flags import Flag, flag_above, flag_below
from flumeforce.stages.product import Product, Products, Table
from flumeforce.stages.waves.irregular import irregular_waves
from flumeforce.stages.waves.regular import regular_waves
from flumeforce.stages.waves.window import analysed_channels, usable_span

_FEWEST_WAVES = 5
_FAULTS = {"clipped": "at the limit of its range", "gaps": "missing and bridged"}


def reduce(run: Run, products: Products) -> Product:
    ingest, kind = products["ingest"], run.settings.kind
    product = {"regular": regular_waves, "irregular": irregular_waves, "current": _no_waves}[kind](
        run.settings, dict(ingest.signals)
    )
    values = product.values
    values["kind"] = kind
    if "n_waves" in values:
        product.flags += flag_below(
            "few_waves", "The number of waves", values["n_waves"], _FEWEST_WAVES
        )
    product.flags += _fault_flags(
        ingest.tables["faults"], values["window_start"], values["window_end"]
    )
    return product


def _no_waves(settings: Settings, signals: dict[str, Signal]) -> Product:
    start, end = usable_span(settings, signals, analysed_channels(settings) or signals)
    return Product({"window_start": start, "window_end": end})


def _fault_flags(faults: Table, start: float, end: float) -> list[Flag]:
    inside = np.maximum(np.minimum(faults["end"], end) - np.maximum(faults["start"], start), 0)
    flags = []
    for channel, kind in sorted(set(zip(faults["channel"], faults["kind"], strict=True))):
        seconds = inside[(faults["channel"] == channel) & (faults["kind"] == kind)].sum()
        measure = f'The time (s) for which channel "{channel}" is {_FAULTS[kind]}'
        flags += flag_above(str(kind), measure, seconds, 0.0)
    return flags
