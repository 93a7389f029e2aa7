"""What the figures and the report see of a campaign: where things are, and each run's result."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from flumeforce.campaign.columns.table import COLUMNS
from flumeforce.campaign.loading import Campaign, Run
from flumeforce.stages import STAGES
from flumeforce.stages.flags import REMEDIES, Flag

if TYPE_CHECKING:
    from flumeforce.stages.product import Product

Entry = dict[str, Any]
"""A stage's outcome for one run, in the ledger: key, files, values, flags, notes, error."""


@dataclass(frozen=True)
class Workspace:
    out: Path
    name: str  # the campaign folder's

    @property
    def processed(self) -> Path:
        return self.out / "processed" / self.name

    @property
    def reports(self) -> Path:
        return self.out / "reports" / self.name

    @property
    def figures(self) -> Path:
        return self.reports / "figures"

    def product_path(self, stage: str, run: Run) -> Path:
        return self.processed / stage / f"{run.stem}.h5"


class StoredProducts(Mapping[str, "Product"]):
    """The products of the stages that a run has passed, read from disk on first use."""

    def __init__(self, run: Run, workspace: Workspace, entries: dict[str, Entry]) -> None:
        self._run, self._workspace, self._entries = run, workspace, entries
        self.loaded: dict[str, Product] = {}

    def __getitem__(self, stage: str) -> "Product":
        from flumeforce.stages.store import read_product

        if stage not in self:
            raise KeyError(stage)
        if stage not in self.loaded:
            self.loaded[stage] = read_product(self._workspace.product_path(stage, self._run))
        return self.loaded[stage]

    def __contains__(self, stage: object) -> bool:
        return "values" in self._entries.get(str(stage), {})

    def __iter__(self) -> Iterator[str]:
        return (stage.name for stage in STAGES if stage.name in self)

    def __len__(self) -> int:
        return len(list(iter(self)))


@dataclass
class RunResult:
    run: Run
    workspace: Workspace
    entries: dict[str, Entry]  # by stage, in order
    source_hashes: dict[str, str]  # SHA-256 by file

    @cached_property
    def products(self) -> StoredProducts:
        return StoredProducts(self.run, self.workspace, self.entries)

    def release(self) -> None:
        """Forget the loaded products, so that memory follows one run and not the campaign."""
        self.products.loaded.clear()

    @property
    def error(self) -> str:
        return next((entry["error"] for entry in self.entries.values() if "error" in entry), "")

    @property
    def flags(self) -> list[Flag]:
        return [Flag(*flag) for entry in self.entries.values() for flag in entry.get("flags", ())]

    @property
    def row(self) -> dict[str, Any]:
        """The run's line of results.csv."""
        return self.row_of(*self.entries, only_results=True) | self.run.labels

    def row_of(self, *stages: str, only_results: bool = False) -> dict[str, Any]:
        entries = [self.entries.get(stage, {}) for stage in stages]
        raised = {flag[0] for entry in entries for flag in entry.get("flags", ())}
        notes = [note for entry in entries for note in entry.get("notes", ())]
        values = {key: value for entry in entries for key, value in entry.get("values", {}).items()}
        values = {key: value for key, value in values.items() if not isinstance(value, list | dict)}
        if only_results:
            # Of a failed run, only the mark of simulated data is kept.
            kept = ("simulated",) if self.error else COLUMNS
            values = {key: value for key, value in values.items() if key in kept}
        return {
            "run": self.run.name,
            "status": "failed" if self.error else "ok",
            "message": self.error or " ".join(notes),
            "flags": ";".join(name for name in REMEDIES if name in raised),
        } | values


@dataclass(frozen=True)
class CampaignResults:
    campaign: Campaign
    runs: list[RunResult]

    @cached_property
    def rows(self) -> list[dict[str, Any]]:
        return [result.row for result in self.runs]

    @property
    def simulated(self) -> bool:
        return any(row.get("simulated") for row in self.rows)
