"""Who gets an answer, and to what, from a server that the test starts."""

import re
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

from commands import flumeforce, small_demo
from workbench_user import contents, exports, workbench

SOCKET = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}
SERVED = [
    ("GET", "/?token={token}"),
    ("GET", "/{token}/page/main.js"),
    ("GET", "/{token}/bokeh/bokeh.min.js"),
    ("GET", "/{token}/report/index.html"),
    ("GET", "/{token}/bokeh/bokeh-tables.min.js"),
    ("POST", "/{token}/ask/overview"),
    ("POST", "/{token}/ask/files"),
]


class Server:
    def __init__(self, address, home):
        self.address, self.home, self.port = address, home, urlsplit(address).port
        self.token = address.partition("token=")[2]

    def ask(self, method, path, body=None, token=None, **headers):
        connection = HTTPConnection("127.0.0.1", self.port, timeout=60)
        path = path.format(token=self.token if token is None else token, home=self.home)
        connection.request(method, path, body, headers)
        with connection.getresponse() as response:
            return response.status, response.read()


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    home = tmp_path_factory.mktemp("server")
    (home / "private.txt").write_text("private")
    for name in ("c", "other"):
        (home / "reports" / name).mkdir(parents=True)
        (home / "reports" / name / "index.html").write_text("report" if name == "c" else "private")
    (home / "reports/c/link.txt").symlink_to(home / "private.txt")
    (home / "reports/c/folder").symlink_to(home)
    with workbench(small_demo(home / "c", runs=1), home) as address:
        yield Server(address, home)


def test_the_address(server):
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/\?token=\w{32,}", server.address)


@pytest.mark.parametrize(("method", "path"), SERVED)
def test_every_request_needs_the_token_and_a_local_host_and_origin(server, method, path):
    own = f"localhost:{server.port}"
    assert server.ask(method, path)[0] == 200
    assert server.ask(method, path, Host=own, Origin=f"http://{own}")[0] == 200
    for wrong in (
        {"token": ""},
        {"token": server.token[:-1]},
        {"token": "%FF%C3%A9"},
        {"Host": f"flume.example:{server.port}"},
        {"Host": f"127.0.0.1.example:{server.port}"},
        {"Origin": "http://flume.example"},
        {"Origin": f"http://127.0.0.1:{server.port + 1}"},
        {"Origin": "null"},
    ):
        status, body = server.ask(method, path, **wrong)
        assert (status, server.token.encode() in body) == (403, False), wrong


def test_no_socket_is_opened(server):
    assert server.ask("GET", "/ws", **SOCKET)[0] == 403
    assert server.ask("GET", "/{token}/ws", **SOCKET)[0] == 404


@pytest.mark.parametrize(
    "path",
    [
        "report/../../private.txt",
        "report/..%2f..%2fprivate.txt",
        "report/%2e%2e/other/index.html",
        "report/{home}/private.txt",
        "report/link.txt",
        "report/folder/private.txt",
        "report/index.html%00",
        "report/" + "x" * 300,
        "page/../server.py",
        "bokeh/../../__init__.py",
    ],
)
def test_nothing_else_is_served(server, path):
    assert server.ask("GET", "/{token}/" + path) == (404, b"Not Found")


def test_bad_requests_change_nothing(server):
    before, excluding = contents(server.home / "c"), '{"run": "T10_H02", "reason": "loose"}'
    for status, name, body, headers in (
        (403, "exclude", excluding, {"Origin": "http://flume.example"}),
        (400, "exclude", "{", {}),
        (400, "exclude", "[]", {}),
        (400, "save", '{"to": "x"}', {}),
        (400, "set_window", '{"run": "T10_H02", "window": [1, NaN]}', {}),
        (404, "__init__", "{}", {}),
        (400, "save", "{}", {}),
        (200, "save", '{"seen": 0}', {}),
    ):
        assert server.ask("POST", f"/{{token}}/ask/{name}", body, **headers)[0] == status, body
    assert contents(server.home / "c") == before


def test_a_port_in_use_or_an_empty_folder_is_explained(server, tmp_path):
    done = flumeforce("open", "c", "--port", server.port, "--no-browser", cwd=server.home)
    assert (done.returncode, f"Port {server.port} cannot be used" in done.stderr) == (2, True)
    done = flumeforce("open", exports(tmp_path / "c", []), "--no-browser", cwd=tmp_path)
    assert (done.returncode, "no campaign.toml and no records" in done.stderr) == (2, True)
