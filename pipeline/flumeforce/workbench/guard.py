"""Who is answered: only this machine's browser, and only with the printed token."""

import secrets
from typing import Any

from tornado.httputil import HTTPServerRequest
from tornado.web import HTTPError, RequestHandler

_LOCAL_NAMES = ("127.0.0.1", "localhost")
# Bokeh styles its plots inline. No script runs but those served from here.
_POLICY = (
    "default-src 'none'; script-src 'self'; connect-src 'self'; img-src 'self' data:; "
    "style-src 'self' 'unsafe-inline'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)


def refusal(request: HTTPServerRequest, token: str, port: int) -> str:
    """Why the request gets no answer; empty if it does.

    The token stands in the query or begins the path. A cookie would go to every other port too.
    """
    hosts = [f"{name}:{port}" for name in _LOCAL_NAMES] + [*_LOCAL_NAMES] * (port == 80)
    if request.headers.get("Host", "").lower() not in hosts:
        return "The workbench answers only at 127.0.0.1."
    origin = request.headers.get("Origin")
    if origin is not None and origin not in [f"http://{host}" for host in hosts]:
        return "The workbench answers only its own page."
    first = request.path.removeprefix("/").partition("/")[0].encode(errors="replace")
    offered = [first, *request.query_arguments.get("token", ())]
    if not any(secrets.compare_digest(each, token.encode()) for each in offered):
        return "Use the whole address that `flumeforce open` printed, with its token."
    return ""


class Guarded(RequestHandler):
    """Every handler of the workbench is one of these."""

    policy = _POLICY

    def set_default_headers(self) -> None:
        self.set_header("Content-Security-Policy", self.policy)
        self.set_header("X-Content-Type-Options", "nosniff")
        self.set_header("Referrer-Policy", "same-origin")
        self.set_header("Cache-Control", "no-store")

    def prepare(self) -> None:
        if reason := refusal(self.request, self.settings["token"], self.settings["port"]):
            raise HTTPError(403, reason)

    def write_error(self, status_code: int, **details: Any) -> None:
        error = details.get("exc_info", (None, None))[1]
        self.set_header("Content-Type", "text/plain; charset=utf-8")
        self.finish((status_code == 403 and error.log_message) or self._reason)

    def log_exception(self, kind: Any, error: Any, trace: Any) -> None:
        if not isinstance(error, HTTPError):  # a refusal is no news to the terminal
            super().log_exception(kind, error, trace)
