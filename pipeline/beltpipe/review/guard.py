"""Refuse requests with a foreign Host or Origin, or without the token, and set security headers."""

import secrets

from flask import Flask, Response, request

HOST = "127.0.0.1"
_HEADERS = {
    # A report holds its pictures within it.
    "Content-Security-Policy": (
        "default-src 'self'; img-src 'self' data:; base-uri 'none'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def guard(app: Flask, token: str) -> None:
    """The token is the first step of every path. A cookie would also go to this host's other ports."""

    @app.before_request
    def refuse_strangers() -> Response | None:
        port = request.environ["SERVER_PORT"]
        hosts = [f"{name}:{port}".removesuffix(":80") for name in (HOST, "localhost")]
        if request.headers.get("Host") not in hosts:
            return _refusal(f"The workbench answers only to {hosts[0]}.")
        if request.headers.get("Origin") not in (None, *(f"http://{host}" for host in hosts)):
            return _refusal("The workbench answers only to its own page.")
        if not secrets.compare_digest(request.path.split("/")[1].encode(errors="replace"), token.encode()):
            return _refusal("Open the whole address that `beltpipe review` printed. It is new at each start.")
        return None

    @app.after_request
    def restrict(response: Response) -> Response:
        response.headers.update(_HEADERS)
        response.headers.setdefault("Cache-Control", "no-store")
        return response


def _refusal(reason: str) -> Response:
    return Response(reason + "\n", 403, mimetype="text/plain")
