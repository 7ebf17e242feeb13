"""Chromium for the tests that need a browser, and a plain word when there is none."""

import os
import shutil
from pathlib import Path

import pytest

NAMES = ("chromium", "chromium-browser", "google-chrome")
ABSENT = "no Chromium was found. Put one on PATH, name it in CHROMIUM, or run `playwright install chromium`"
NO_NPM = "npm, which fetches Pyodide, was not found. Install Node.js"
LAPTOP = {"width": 1366, "height": 768}


def cannot_run(reason):
    """With REQUIRE_BROWSER set, as in CI, this fails the test that it would skip."""
    (pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip)(reason)


@pytest.fixture(scope="module")
def playwright():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as started:
        yield started


@pytest.fixture(scope="module")
def chromium_path(playwright):
    named = os.environ.get("CHROMIUM")
    for name in [named] if named else [*NAMES, playwright.chromium.executable_path]:
        if found := shutil.which(name):
            return Path(found)
    return cannot_run(ABSENT)


@pytest.fixture(scope="module")
def browser(playwright, chromium_path):
    launched = playwright.chromium.launch(executable_path=chromium_path, args=["--disable-gpu"])
    yield launched
    launched.close()


@pytest.fixture
def tabs(browser):
    """A window at laptop size. A script's error, or a breach of the page's policy, fails the test."""
    window, faults = browser.new_context(viewport=LAPTOP, reduced_motion="reduce"), []
    window.on("weberror", lambda error: faults.append(str(error.error)))
    window.on("console", lambda said: "Content Security Policy" in said.text and faults.append(said.text))
    yield window
    window.close()
    assert faults == []


@pytest.fixture
def opened(tabs):
    """Opens a file in a new tab."""

    def opened(path):
        page = tabs.new_page()
        page.goto(path.as_uri())
        return page

    return opened


def pytest_terminal_summary(terminalreporter):
    for reason in (ABSENT, NO_NPM):
        skipped = [each for each in terminalreporter.stats.get("skipped", ()) if reason in str(each.longrepr)]
        if skipped:
            files = sorted({report.nodeid.partition("::")[0] for report in skipped})
            terminalreporter.section("browser tests NOT run", yellow=True, bold=True)
            terminalreporter.line(f"{len(skipped)} tests were skipped, since {reason}. They are in:")
            terminalreporter.line("\n".join(f"  {file}" for file in files))
