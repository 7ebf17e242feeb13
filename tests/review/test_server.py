"""Who the server answers, and what it will not serve."""

import http.client
import json
import threading
from urllib.parse import urlsplit

import pytest

from beltpipe.paths import Workspace
from beltpipe.review.builder import Builder
from beltpipe.review.server import listening
from support.small_catalogue import CURVES, draw_chart, edition_sheet, small_workspace
from support.workspaces import beltpipe

EDITION = "api/editions/fictional/2030"


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    root = small_workspace(tmp_path_factory.mktemp("served") / "workspace", curves=CURVES)
    sheet = edition_sheet(root, "2030")
    draw_chart(sheet)
    sheet.save()
    return root


@pytest.fixture(scope="module")
def workbench(root):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Builder, "start", lambda _: None)
        with listening(Workspace(root)) as workbench:
            threading.Thread(target=workbench.server.serve_forever, daemon=True).start()
            yield workbench
            workbench.server.shutdown()


@pytest.fixture
def ask(workbench):
    """A path that does not begin with a slash follows the token."""

    def ask(path, body=None, **headers):
        url = urlsplit(workbench.url)
        connection = http.client.HTTPConnection(url.hostname, url.port)
        headers = {"Content-Type": "application/json"} | headers
        target = path if path.startswith("/") else url.path + path
        connection.request("POST" if body else "GET", target, body and json.dumps(body), headers)
        with connection.getresponse() as response:
            return response.status, response.read().decode(errors="replace"), response.headers

    return ask


def test_it_listens_on_this_machine_alone_and_lets_its_page_fetch_nothing_else(workbench, ask):
    assert workbench.server.socket.getsockname()[0] == "127.0.0.1"
    status, page, headers = ask("")
    assert (status, "main.js" in page) == (200, True)
    assert headers["Content-Security-Policy"].startswith("default-src 'self';")


@pytest.mark.parametrize("path", ["/", "/api/state", "/static/main.js", f"/{'0' * 32}/api/state", "/%C3%A8/"])
def test_nothing_is_served_without_the_token(workbench, ask, path):
    status, text, _ = ask(path)
    assert status == 403
    assert urlsplit(workbench.url).path.strip("/") not in text


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "foreign.invalid"},
        {"Origin": "http://foreign.invalid"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1"},
    ],
)
def test_a_foreign_host_or_origin_is_refused_even_with_the_token(ask, headers):
    assert ask("api/state", **headers)[0] == ask("api/undo", {"number": 1}, **headers)[0] == 403


@pytest.mark.parametrize(
    "path",
    [
        "static/../server.py",
        "static/..%2Fserver.py",
        "api/editions/fictional/../pages/1",
        "api/editions/fictional/..%2F..%2F../pages/1",
        "api/editions/../fictional/pages/1",
    ],
)
def test_no_path_leads_out(ask, path):
    assert ask(path)[0] in (400, 404)


def test_a_link_out_of_the_workspace_is_not_followed(root, ask):
    outside = root.parent / "outside"
    outside.mkdir()
    (outside / "catalogue.pdf").write_bytes((root / "raw/fictional/2030/catalogue.pdf").read_bytes())
    (root / "raw/fictional/linked").symlink_to(outside)
    assert ask(f"{EDITION}/pages/1/picture?box=0,0,99,99")[0] == 200
    status, text, _ = ask("api/editions/fictional/linked/pages/1/picture?box=0,0,99,99")
    assert (status, "leads out of the workspace" in text) == (400, True)


@pytest.mark.parametrize(
    ("path", "body", "words"),
    [
        (f"{EDITION}/pages/9", None, "there is no page 9"),
        (f"{EDITION}/pages/1/picture?box=5,5,5,5", None, "needs a box"),
        (f"{EDITION}/pages/1/picture?box=0,0,nan,5", None, "finite"),
        (f"{EDITION}/figures/powr", None, "power"),
        (f"{EDITION}/cell?spot=5", None, "spot"),
        ("api/number?text=1.500", None, "ambiguous"),
        ("api/changes", None, "Build again"),
        ("api/publish", {"digest": "", "reviewer": " "}, "Give your name"),
        (f"{EDITION}/figures/power", {"do": "drop", "seen": {}}, "changed meanwhile"),
    ],
)
def test_a_bad_request_gets_its_reason_and_writes_nothing(root, ask, path, body, words):
    status, text, _ = ask(path, body)
    assert status in (400, 409) and words in json.loads(text)["error"]
    assert [file.name for file in (root / "raw/fictional/2030").iterdir()] == ["catalogue.pdf"]


def test_the_command_names_a_port_that_is_taken_and_a_folder_that_is_no_workspace(root, workbench):
    port = urlsplit(workbench.url).port
    taken = beltpipe(root, "review", "--no-browser", "--port", port)
    assert (taken.status, f"port {port} cannot be used" in taken.stderr) == (2, True)
    assert "is not in a workspace" in beltpipe(root.parent, "review", "--no-browser").stderr
