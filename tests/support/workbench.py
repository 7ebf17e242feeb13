"""A running `beltpipe review`, and a person at its page."""

import json
import re
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import dataclass

from playwright.sync_api import Page, expect

import beltdata

PATIENCE_MS = 120_000
expect.set_options(timeout=PATIENCE_MS)


@contextmanager
def serving(root, *options):
    """The process, and its address."""
    command = [sys.executable, "-m", "beltpipe", "review", "--no-browser", "--json", *options]
    with subprocess.Popen(command, cwd=root, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process, json.loads(process.stdout.readline())["url"]
        finally:
            process.kill()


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
