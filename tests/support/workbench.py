"""A running `beltpipe review`, and a person at its page."""

import json
import re
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from unittest.mock import patch

from playwright.sync_api import Page, expect

import beltdata
from beltpipe.paths import Workspace
from beltpipe.review.builder import Progress
from beltpipe.review.server import listening
from support.workspaces import beltpipe

PATIENCE_MS = 120_000
expect.set_options(timeout=PATIENCE_MS)
_ONE_AT_A_TIME = ThreadPoolExecutor(1)


@contextmanager
def running_the_command(root, *options):
    """The address of `beltpipe review`, in a process that is killed at the end."""
    command = [sys.executable, "-m", "beltpipe", "review", "--no-browser", "--json", *options]
    with subprocess.Popen(command, cwd=root, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield json.loads(process.stdout.readline())["url"]
        finally:
            process.kill()


class CommandHere:
    """Runs a build or a publishing in this process, which spares it seconds of imports."""

    def __init__(self, workspace, *words):
        self.progress = Progress()
        self._run = _ONE_AT_A_TIME.submit(beltpipe, workspace.root, *words)

    def answer(self):
        return self._run.result().data

    stop = answer


@contextmanager
def serving(root, reviewer=None, command=CommandHere):
    """The address of a workbench that runs in this process."""
    with (
        patch("beltpipe.review.builder.CommandProcess", command),
        patch("beltpipe.review.bench.CommandProcess", command),
        listening(Workspace(root), reviewer=reviewer) as (url, server),
    ):
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield url
        finally:
            server.shutdown()


@dataclass
class Person:
    page: Page
    clicks: int = 0

    @classmethod
    def at(cls, tabs, url):
        page = tabs.new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.goto(url)
        return cls(page)

    def sees(self, text, within="#view"):
        expect(self.page.locator(within)).to_contain_text(text)
        self.waits()

    def waits(self):
        expect(self.page.locator("[aria-busy=true]")).to_have_count(0)

    def presses(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)

    def types(self, text):
        self.page.keyboard.type(text)

    def clicks_button(self, name, within="body"):
        self.clicks += 1
        self.page.locator(within).get_by_role("button", name=name).first.click()

    def opens(self, name):
        self.clicks += 1
        self.page.locator("#sidebar").get_by_role("link", name=re.compile(name)).first.click()

    def pixel(self, position):
        """Where a position on the document's page is in the window."""
        self.page.locator(".toolbar button").first.wait_for()
        script = "(canvas, at) => new DOMPoint(...at).matrixTransform(canvas.getScreenCTM()).toJSON()"
        point = self.page.locator(".canvas").evaluate(script, [float(at) for at in position])
        return point["x"], point["y"]

    def clicks_at(self, *positions, count=1):
        for position in positions:
            self.clicks += 1
            self.page.mouse.click(*self.pixel(position), click_count=count)

    def drags(self, start, end):
        self.clicks += 1
        self.page.mouse.move(*self.pixel(start))
        self.page.mouse.down()
        self.page.mouse.move(*self.pixel(end), steps=3)
        self.page.mouse.up()

    def calibrates(self, ticks, scale):
        """Each click misses its tick a little, as a hand does."""
        for end, ((x, y), value) in zip(("one end", "the other end"), ticks, strict=True):
            self.sees(end, within=".prompt")
            self.clicks_at((x + 1.5, y - 1.5))
            self.sees("Snapped to the drawing", within=".question")
            self.types(f"{value}\n")
        self.clicks_button(scale)

    def is_told(self, text):
        self.sees(text, within="#toast")

    def publishes(self, root, name):
        """Signs off from the keyboard, and returns the release."""
        self.sees("Sign off and publish")
        self.presses("s")
        self.page.get_by_label("Reviewed by").fill(name)
        self.presses("Enter")
        self.sees(f"reviewed by {name}")
        version = re.search(r"Published (\d+\.\d+\.\d+)", self.page.locator("aside").inner_text())[1]
        return beltdata.load(root / "releases" / version)
