"""The web calculator as `make web` assembles it, served from a subfolder by a plain static server."""

import shutil
import subprocess
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

import beltdata
from beltpipe.audit.export import zip_bundle
from support.browser import NO_NPM, cannot_run
from support.calculator import NEWEST
from support.toy_procedure import SPEC, example, toy_with
from support.workspaces import CHECKOUT

MARKUP = "<img src=x onerror=alert(1)>"
START_MS = 180_000
# Enters each case in the form, and reads the page's answer.
ENTER_CASES = """cases => cases.map(({ method, input }) => {
  const menu = document.querySelector("#method"), form = document.querySelector("#inputs");
  menu.value = method;
  menu.dispatchEvent(new Event("change"));
  for (const control of form.elements) control.value = "";
  for (const [name, value] of Object.entries(input)) form.elements.namedItem(name).value = value;
  form.dispatchEvent(new Event("input"));
  const rows = [...document.querySelectorAll("#results tr")].map(tr => [tr.title, tr.cells[1].textContent]);
  return [document.querySelector("#verdict").className, Object.fromEntries(rows),
    document.querySelector("#objections").textContent];
})"""


@pytest.fixture(scope="module")
def address(tmp_path_factory, chromium_path):
    if not shutil.which("npm"):
        cannot_run(NO_NPM)
    root = tmp_path_factory.mktemp("web")
    subprocess.run([sys.executable, CHECKOUT / "examples/web/assemble.py", root / "belts"], check=True)
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=root)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/belts/"
        server.shutdown()


def started(tabs, address, bundle=None):
    page = tabs.new_page()
    if bundle:
        page.route("**/bundle.zip", lambda route: route.fulfill(body=bundle))
    page.goto(address)
    expect(page.locator("#about")).not_to_contain_text("Loading", timeout=START_MS)
    return page


def test_the_page_meets_the_conformance_cases_and_fetches_nothing_else(tabs, address):
    asked = []
    tabs.on("request", lambda request: asked.append(request.url))
    answers = started(tabs, address).evaluate(ENTER_CASES, NEWEST.examples)
    for case, (verdict, amounts, objections) in zip(NEWEST.examples, answers, strict=True):
        assert verdict == case["verdict"].replace("refused", "error"), case["name"]
        for name, printed in case["expect"].items():
            if not isinstance(printed["value"], str):
                shown = float(amounts[name].split()[0].rstrip("°"))
                share = printed["tolerance_pct"] / 100 + 1e-5  # the page shows six digits
                assert shown == pytest.approx(printed["value"], rel=share), (case["name"], name)
        assert verdict == "error" or bool(objections) == (verdict != "pass"), case["name"]
    assert asked and all(url.startswith(address) for url in asked)


def test_a_procedure_answers_as_one_types_and_text_stays_text(tabs, address, tmp_path):
    toy = toy_with(SPEC.replace("The load", MARKUP).replace("Take a wider belt.", MARKUP))
    toy.examples = [example()]
    page = started(tabs, address, zip_bundle(beltdata.load(toy.write(tmp_path))))
    page.set_viewport_size({"width": 390, "height": 700})
    verdict, load = page.locator("#verdict"), page.get_by_label(MARKUP)
    assert page.locator("#method option").all_inner_texts() == ["toy.drive"]

    load.fill("0,07 kN")  # with a friction of 0.3 this needs 91 N, and the belt carries 100
    expect(verdict).to_have_class("pass")
    expect(page.locator("tr[title=needed_n] td")).to_have_text("91 N")
    load.fill(MARKUP)
    expect(verdict).to_contain_text(MARKUP)
    expect(load).to_have_attribute("aria-invalid", "true")
    expect(page.locator("#results tr")).to_have_count(0)
    load.fill("80")
    expect(verdict).to_have_class("fail")
    expect(verdict).to_be_in_viewport()
    expect(page.locator("#objections")).to_contain_text(MARKUP)
    assert page.evaluate("document.documentElement.scrollWidth") <= 390

    page.get_by_label("Project").fill(MARKUP)
    page.get_by_role("button", name="Print the sheet").click()
    sheet = page.frame_locator("#sheet")
    expect(sheet.locator("h1")).to_have_text("FAIL")
    expect(sheet.locator("td").first).to_have_text(MARKUP)
    assert page.locator("img").count() == sheet.locator("img").count() == 0


def test_a_damaged_bundle_is_named(tabs, address):
    page = started(tabs, address, b"not a zip")
    expect(page.locator("#about")).to_contain_text("bundle.zip is not a readable zip")
    expect(page.locator("main")).to_be_hidden()
