"""What is served: the page, its scripts, the campaign's report, and the answers to the page."""

import asyncio
import inspect
import json
import mimetypes
from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from functools import partial
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from tornado.web import HTTPError

from flumeforce.errors import FlumeforceError
from flumeforce.workbench.draft import is_inside
from flumeforce.workbench.guard import Guarded

PAGE = Path(__file__).parent / "page"
# Windows takes these from its registry, where other programs may have changed them.
_TYPES = {".js": "text/javascript", ".css": "text/css", ".html": "text/html; charset=utf-8"}


class Nothing(Guarded):
    def prepare(self) -> None:
        super().prepare()
        raise HTTPError(404)


class Page(Guarded):
    def get(self) -> None:
        self.finish(
            (PAGE / "index.html").read_text("utf-8").replace("TOKEN", self.settings["token"])
        )


class Files(Guarded):
    def initialize(self, folder: Path) -> None:
        self._folder = folder

    def get(self, name: str) -> None:
        path = self._folder / name
        if any(part.startswith(".") for part in Path(name).parts) or not self._holds(path):
            raise HTTPError(404)
        kind = _TYPES.get(path.suffix) or mimetypes.guess_type(path.name)[0]
        self.set_header("Content-Type", kind or "application/octet-stream")
        self.finish(path.read_bytes())

    def _holds(self, path: Path) -> bool:
        try:
            return is_inside(self._folder, path) and path.is_file()
        except OSError:  # too long a name
            return False


class Report(Files):
    """Its pages run their own script, so they get an origin of their own and no way to ask."""

    policy = (
        "sandbox allow-scripts allow-downloads; default-src 'none'; img-src 'self' data:; "
        "script-src 'unsafe-inline'; style-src 'unsafe-inline'; frame-ancestors 'none'"
    )

    def get(self, name: str) -> None:
        if name.endswith(".pdf"):  # a browser's viewer does not run in a sandbox
            self.set_header("Content-Disposition", "attachment")
        super().get(name)

    def _holds(self, path: Path) -> bool:
        # The folder may not be a link either, unless to another place in the output.
        return is_inside(self._folder.parent, self._folder) and super()._holds(path)


class Requests(Guarded):
    def initialize(self, answers: Mapping[str, tuple[Executor, Callable[..., Any]]]) -> None:
        self._answers = answers

    async def post(self, name: str) -> None:
        if name not in self._answers:
            raise HTTPError(404)
        thread, action = self._answers[name]
        try:
            arguments = json.loads(self.request.body or b"{}")
            inspect.signature(action).bind(**arguments)
        except (ValueError, TypeError):
            raise HTTPError(400) from None
        work = partial(action, **arguments)
        try:
            self.finish(await asyncio.get_running_loop().run_in_executor(thread, work) or {})
        except ValidationError:
            raise HTTPError(400) from None
        except FlumeforceError as problem:
            self._decline(str(problem))
        except OSError as problem:
            self._decline(f"{problem.filename or 'A file'}: {problem.strerror or problem}.")

    def _decline(self, message: str) -> None:
        self.set_status(409)
        self.finish({"problem": message})
