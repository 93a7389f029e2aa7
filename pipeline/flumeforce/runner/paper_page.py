"""Drawing a paper's page only when something that it shows has changed."""

from collections.abc import Callable
from pathlib import Path

from flumeforce import __version__
from flumeforce.report.pages import write_site_index
from flumeforce.runner.folders import PAPER_LEDGERS
from flumeforce.runner.keys import code_digest, digest
from flumeforce.runner.ledger import Ledger, content_hash, stamps
from flumeforce.store.ownership import OwnedFolder
from flumeforce.store.recognition import Maker
from flumeforce.store.results import RunResult
from flumeforce.versions import library_versions


def refresh_paper_page(
    author: str, runs: list[RunResult], digitised: Path, out: Path, draw: Callable[[], None]
) -> bool:
    """Whether it was stale, so that `draw` was called to fill reports/papers/`author`."""
    out = out.absolute()
    settings = {r.run.folder / name for r in runs for name in ("campaign.toml", "runs.csv")}
    key = digest(
        [(r.entries["summarize"]["key"], r.error) for r in runs],
        [(path.name, content_hash(path)) for path in sorted([*settings, *digitised.glob("*")])],
        code_digest(f"flumeforce.papers.{author}.page"),
        __version__,
        library_versions(),
    )
    ledger = Ledger(out / PAPER_LEDGERS / f"{author}.json", out)
    if is_stale := ledger.fresh("page", key) is None:
        draw()
        owned = OwnedFolder(out / "reports" / "papers" / author, Maker.PAPER)
        ledger.record("page", {"key": key, "files": stamps(owned.files, out)})
        ledger.save()
    write_site_index(out / "reports")
    return is_stale
