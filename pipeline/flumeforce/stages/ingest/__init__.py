"""Ingest: a run's files to calibrated, zeroed SI channels."""

import numpy as np

from flumeforce.campaign.loading import Run
from flumeforce.campaign.records.reading import read_channels
from flumeforce.simulation.mark import is_simulated
from flumeforce.stages.ingest.conditioning import condition_channels
from flumeforce.stages.product import Product, Products, Table


def reduce(run: Run, products: Products) -> Product:
    read = read_channels(run)
    product = condition_channels(run, read.signals)
    product.notes += read.notes
    product.values["simulated"] = any(is_simulated(run.folder / file) for file in run.sources)
    if read.calibrations:
        product.values["calibrations"] = read.calibrations
        product.values["calibration_sd"] = {
            line["channel"]: line["slope_sd"] / abs(line["slope"]) for line in read.calibrations
        }
    # Whether a fault matters depends on the window, which the next stage finds.
    channel, kind, start, end = zip(*read.faults, strict=True) if read.faults else ((),) * 4
    product.tables["faults"] = Table(
        channel=(np.array(channel, dtype=str), ""),
        kind=(np.array(kind, dtype=str), ""),
        start=(start, "s"),
        end=(end, "s"),
    )
    return product
