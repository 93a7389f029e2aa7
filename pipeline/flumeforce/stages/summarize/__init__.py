"""Summarize: each run's dimensionless numbers, and the campaign's tables."""

from pathlib import Path
from typing import Any

from flumeforce.campaign.columns.table import COLUMNS
from flumeforce.campaign.loading import Run
from flumeforce.files import write_table
from flumeforce.stages.product import Product, Products
from flumeforce.stages.results import CampaignResults, Workspace
from flumeforce.stages.summarize.classes import classes
from flumeforce.stages.summarize.numbers import dimensionless_numbers
from flumeforce.stages.summarize.pooling import write_pooled
from flumeforce.stages.summarize.theory import add_theory


def reduce(run: Run, products: Products) -> Product:
    known: dict[str, Any] = {}
    for stage in ("waves", "kinematics", "fit"):
        known |= products[stage].values
    product = Product(values=dimensionless_numbers(run.settings, known))
    add_theory(product, run.settings, products, known | product.values)
    product.values |= classes(run.settings, products, known | product.values)
    return product


def publish_campaign(results: CampaignResults, workspace: Workspace) -> list[Path]:
    columns = [*COLUMNS, *results.campaign.runs[0].labels]
    return [
        write_table(workspace.processed / "results.csv", results.rows, columns),
        *write_pooled(results, workspace),
    ]
