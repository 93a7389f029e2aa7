"""A campaign's index.html."""

import hashlib
import json
import math
import platform
from pathlib import Path

from flumeforce import __version__
from flumeforce.analysis.advice import RunEvidence, what_would_narrow
from flumeforce.campaign.columns.table import COLUMNS
from flumeforce.figures.calibration import distinct_calibrations
from flumeforce.figures.overview import INDEX
from flumeforce.figures.sketch import SKETCH, layout_of
from flumeforce.report.downloads import main_columns
from flumeforce.report.methods import methods_paragraphs, timing_notice
from flumeforce.report.pages import write_page
from flumeforce.store.pooled import overall_rows, repeat_rows
from flumeforce.store.results import CampaignResults, RunResult, Workspace
from flumeforce.store.trust import is_trusted
from flumeforce.versions import library_versions


def write_campaign_page(results: CampaignResults, workspace: Workspace) -> Path:
    index, ordered = workspace.figures / INDEX, sorted(results.runs, key=_urgency)
    layouts = {layout_of(run.settings) for run in results.campaign.runs}
    return write_page(
        workspace.reports / "index.html",
        "campaign.html",
        title=results.campaign.title,
        simulated=results.simulated,
        runs=[(result, result.row) for result in ordered],
        stems={result.run.name: result.run.stem for result in results.runs},
        attention=[r for r in ordered if r.error or r.flags or r.run.exclusion],
        sketch=SKETCH,
        sketched_run=results.runs[0].run.name if len(layouts) > 1 else "",
        warnings=results.campaign.warnings,
        overall=overall_rows(results),
        repeats=repeat_rows(results),
        advice=_advice(results),
        timing=timing_notice(results),
        figures=json.loads(index.read_bytes()) if index.exists() else {},
        calibrations=distinct_calibrations(results),
        columns=[COLUMNS[name] for name in main_columns(results.rows)],
        labels=list(results.campaign.runs[0].labels),
        is_trusted=is_trusted,
        methods=methods_paragraphs(results),
        settings=results.campaign.settings.model_dump_json(indent=2, exclude_none=True),
        overlays=_overlay_hashes(results),
        versions={
            "flumeforce": __version__,
            "Python": platform.python_version(),
            **library_versions(),
        },
    )


def _overlay_hashes(results: CampaignResults) -> dict[str, str]:
    campaign = results.campaign
    files = [overlay.path for figure in campaign.settings.figures for overlay in figure.overlays]
    paths = {file: campaign.folder / file for file in files}
    return {f: hashlib.sha256(p.read_bytes()).hexdigest() for f, p in paths.items() if p.is_file()}


def _urgency(result: RunResult) -> tuple[bool, ...]:
    """Failed runs first, then spoilt and flagged ones. The user has seen to the excluded."""
    is_spoilt = any(flag.spoils for flag in result.flags)
    return bool(result.run.exclusion), not result.error, not is_spoilt, not result.flags


def _advice(results: CampaignResults) -> str:
    """On C_D or, where no run resolves that, on C_M."""
    for column, symbol in (("CD", "C_D"), ("CM", "C_M")):
        runs = [
            RunEvidence(own, run.row.get("wavelength", math.nan), _gauge_x(run))
            for run in results.runs
            if (own := run.coefficients.get(column)) and own.trusted and own.budget
        ]
        if runs:
            return what_would_narrow(symbol, runs)
    return ""


def _gauge_x(result: RunResult) -> float:
    settings = result.run.settings
    return settings.channels[settings.main_gauge].x if settings.main_gauge else 0.0
