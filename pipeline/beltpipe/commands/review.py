"""Open the workspace in a browser, to settle doubts, compare old with new, and publish. Ctrl+C ends it."""

import argparse
import json
import webbrowser
from threading import Thread

from beltdata.console import Outcome, progress
from beltdata.errors import InputError
from beltpipe.paths import Workspace

MAX_PORT = 65535


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--port", metavar="N", type=int, default=0, help="on 127.0.0.1; by default any free one")
    add("--no-browser", action="store_true", help="only print the address")
    add("--reviewer", metavar="NAME", help="whose decisions these are; by default git's user.name")


def run(arguments: argparse.Namespace) -> Outcome:
    from beltpipe.review.server import listening

    if not 0 <= arguments.port <= MAX_PORT:
        raise InputError(f"--port {arguments.port}: give a port from 1 to {MAX_PORT}.")
    with listening(Workspace.current(), arguments.port, arguments.reviewer) as workbench:
        data = {"url": workbench.url}
        print(json.dumps(data) if arguments.json else workbench.url, flush=True)
        progress("The workbench is at that address. Each action is saved at once; Ctrl+C ends it.")
        if not arguments.no_browser:
            Thread(target=webbrowser.open, args=(workbench.url,), daemon=True).start()
        workbench.server.serve_forever()
    return Outcome(data, "", is_printed=True)
