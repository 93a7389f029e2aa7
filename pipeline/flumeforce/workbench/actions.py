"""Everything that the page may ask for. Each public method is one request, checked by its types."""

from functools import partial
from typing import Annotated, Any

from pydantic import Field, validate_call

from flumeforce.errors import CampaignError
from flumeforce.workbench import edits
from flumeforce.workbench.bench import Bench
from flumeforce.workbench.curves import Curves, key_of
from flumeforce.workbench.draft import Place
from flumeforce.workbench.reduction import Reduction
from flumeforce.workbench.review_view import overview, run_view
from flumeforce.workbench.setup_view import remarks_on_files, setup_view, sketch_view

Answer = dict[str, Any]
Time = Annotated[float, Field(allow_inf_nan=False)]


class Actions:
    """These take their turns, in the order in which they were asked."""

    def __init__(self, bench: Bench, reduction: Reduction) -> None:
        self._bench, self._reduction = bench, reduction
        self._curves: Curves | None = None  # of the run on the page

    def overview(self) -> Answer:
        return overview(self._bench)

    @validate_call
    def setup(self, run: str) -> Answer:
        return setup_view(self._bench.draft, run)

    @validate_call
    def sketch(self, run: str) -> Answer:
        return {"image": sketch_view(self._bench.draft, run)}

    @validate_call
    def review(self, run: str) -> Answer:
        draft = self._bench.draft
        result = self._bench.reducer.reduce(draft.run(run))
        return run_view(result, "analysis.window" in draft.row(run).settings)

    @validate_call
    def curves(self, run: str, span: tuple[Time, Time] | None = None) -> Answer:
        result = self._bench.reducer.reduce(self._bench.draft.run(run))
        if not self._curves or self._curves.key != key_of(result):
            self._curves = Curves(result)
        return self._curves.between(span)

    @validate_call
    def set_setting(self, place: Place, text: str) -> None:
        self._bench.apply(partial(edits.set_setting, place=place, text=text))

    @validate_call
    def use_column(self, run: str, file: str, position: int, measures: str) -> None:
        self._bench.apply(lambda draft: edits.use_column(draft, run, file, position, measures))

    @validate_call
    def set_window(self, run: str, window: tuple[Time, Time] | None) -> None:
        self._bench.apply(partial(edits.set_window, run=run, window=window))

    @validate_call
    def exclude(self, run: str, reason: str) -> None:
        self._bench.apply(partial(edits.exclude, run=run, reason=reason))

    def undo(self) -> None:
        self._bench.undo()

    def reload(self) -> Answer:
        return {"warnings": self._bench.reload()}

    def changes(self) -> Answer:
        files = [file for file in self._bench.draft.files if file.is_changed]
        return {
            "folder": str(self._bench.draft.folder),
            "files": [
                {"name": file.path.name, "new": file.found is None, "lines": file.difference()}
                for file in files
            ],
        }

    def save(self) -> None:
        self._bench.save()

    def run_campaign(self) -> None:
        if not self._bench.is_saved:
            raise CampaignError("Save first: the campaign is run from its files.")
        self._bench.check_untouched()
        self._reduction.start(self._bench.draft.folder, self._bench.workspace.out)

    def progress(self) -> Answer:
        has_report = (self._bench.workspace.reports / "index.html").is_file()
        return self._reduction.status | {"has_report": has_report}


class Chores:
    """Slow work that changes nothing, and so need not hold up the actions."""

    def __init__(self, bench: Bench) -> None:
        self._bench = bench

    @validate_call
    def survey(self, run: str) -> None:
        self._bench.reducer.survey(self._bench.draft.run(run))

    def compare_files(self) -> Answer:
        return remarks_on_files(self._bench.draft)
