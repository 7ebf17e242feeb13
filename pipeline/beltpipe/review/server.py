"""The workbench as a web application, listening on this machine alone."""

import secrets
import socket
import subprocess
from collections.abc import Iterator
from contextlib import closing, contextmanager
from importlib.resources import files
from typing import NamedTuple

from flask import Flask, Response
from flask.typing import ResponseReturnValue
from pydantic import ValidationError
from werkzeug.exceptions import HTTPException
from werkzeug.serving import BaseWSGIServer, WSGIRequestHandler, make_server

from beltdata.console import describe_os_error
from beltdata.errors import BeltdataError, InputError
from beltpipe import views
from beltpipe.paths import Workspace
from beltpipe.review.bench import Bench
from beltpipe.review.builder import Builder
from beltpipe.review.editor import ConflictError, Editor
from beltpipe.review.guard import HOST, guard
from beltpipe.review.routes import api
from beltpipe.specs.loading import describe_fault

MAX_REQUEST_BYTES = 2**20


class Listener(NamedTuple):
    url: str
    server: BaseWSGIServer


class _QuietHandler(WSGIRequestHandler):
    def log_request(self, code: int | str = "-", size: int | str = "-") -> None:
        """A line a request would fill the terminal, and each would show the token."""


@contextmanager
def listening(workspace: Workspace, port: int = 0, reviewer: str | None = None) -> Iterator[Listener]:
    """The first build starts at once. The caller serves the requests."""
    builder, token = Builder(workspace), secrets.token_hex(16)
    bench = Bench(workspace, builder, Editor(workspace, builder.stop), reviewer or _git_user(workspace))
    try:
        listener = socket.create_server((HOST, port))
    except OSError as error:
        raise InputError(f"port {port} cannot be used: {error.strerror}. Give another --port.") from None
    with closing(listener):
        port, app = listener.getsockname()[1], make_application(bench, token)
        server = make_server(HOST, port, app, True, request_handler=_QuietHandler, fd=listener.fileno())
        try:
            builder.start()
            yield Listener(f"http://{HOST}:{port}/{token}/", server)
        finally:
            builder.stop()
            server.server_close()


def make_application(bench: Bench, token: str) -> Flask:
    app = Flask(__name__, static_url_path=f"/{token}/static")
    app.config.update(MAX_CONTENT_LENGTH=MAX_REQUEST_BYTES, BENCH=bench)
    guard(app, token)
    app.register_blueprint(api, url_prefix=f"/{token}/api")

    @app.get(f"/{token}/")
    def page() -> Response:
        return app.send_static_file("index.html")

    @app.get(f"/{token}/static/report.css")
    def report_style() -> Response:
        """The workbench shows parts of the diff's page, and so shares its look."""
        return Response((files(views) / "templates" / "page.css").read_bytes(), mimetype="text/css")

    for expected in (BeltdataError, ValidationError, OSError, HTTPException):
        app.register_error_handler(expected, _refused)
    return app


def _refused(error: Exception) -> ResponseReturnValue:
    match error:
        case HTTPException():
            return {"error": error.description}, error.code or 500
        case ValidationError():
            return {"error": describe_fault(error.errors()[0])}, 400
        case OSError():
            return {"error": describe_os_error(error)}, 500
    status = 409 if isinstance(error, ConflictError) else 400
    return {"error": str(error), "kind": type(error).__name__}, status


def _git_user(workspace: Workspace) -> str:
    try:
        asked = subprocess.run(["git", "config", "user.name"], cwd=workspace.root, capture_output=True)
    except OSError:
        return ""
    return asked.stdout.decode(errors="replace").strip()
