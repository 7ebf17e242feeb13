"""Any order of actions from two tabs: what the pages report is what a fresh build gives.

For a long run: SEQUENCES=40 STEPS=30 pytest tests/review/test_sequences.py
"""

import os
import shutil

import numpy as np
import pytest
from hypothesis import HealthCheck, Phase, event, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

import beltdata
from beltpipe.page import polylines
from beltpipe.paths import Workspace
from beltpipe.workspace.sign_off import list_newly_settled
from support.routes import Tab, started
from support.small_catalogue import (
    BELTS,
    CURVES,
    POWERS_KW,
    TABLES,
    ZONES,
    draw_belts,
    draw_chart,
    draw_zones,
    edition_sheet,
    on_chart,
    on_line,
    small_workspace,
)
from support.workspaces import beltpipe, contents

TABLE, POWER, CHOICE = "tables/belts", "figures/power", "figures/choice"
TABS, PROFILES = st.sampled_from("AB"), st.sampled_from(sorted(POWERS_KW))
CELLS = st.tuples(st.integers(0, 1), st.sampled_from(["width_mm", "pull_n"]))
TYPED = {"width_mm": ["12", "16", "many"], "pull_n": ["1050", "700", "many"]}


def cell_at(row, column):
    left, top = {"width_mm": 220, "pull_n": 340}[column], 120 + 20 * row
    return {
        "page": 1,
        "bbox": [left, top, left + 120, top + 20],
        "resource": "fictional.belts",
        "column": column,
    }


def index_of(view, profile):
    """Of the line that is printed for that profile, whatever it is named."""
    at = np.array([on_line(profile, 700)])
    misses = [polylines.distances_to_line(at, np.array(line["path"]))[0] for line in view["shapes"]]
    return int(np.argmin(misses))


class Workbench(RuleBasedStateMachine):
    def __init__(self, template, folder, builds):
        super().__init__()
        shutil.rmtree(folder, ignore_errors=True)
        self.root, self.mirror, self.builds = (
            shutil.copytree(template, folder),
            template.with_name("mirror"),
            builds,
        )
        self.restart()

    def files(self):
        return tuple(sorted((contents(self.root / "raw") | contents(self.root / "validation")).items()))

    def act(self, tab, path, **body):
        """Whether it was done. A refusal changes no file; what is done, its own tab can undo and redo."""
        before, tab = self.files(), self.tabs[tab]
        answer = tab.post(path, **body)
        event(f"{body['do']}: {'done' if 'said' in answer else 'refused'}")
        if "error" in answer:
            assert self.files() == before
        elif (after := self.files()) != before:
            assert (tab.post("undo")["said"], self.files()) == (f"Undone: {answer['said']}", before)
            assert (tab.post("redo")["said"], self.files()) == (f"Redone: {answer['said']}", after)
        return "said" in answer

    def on_line(self, tab, profile, **body):
        """The printed line as it is after the action, or None if that was refused."""
        shape = index_of(self.tabs[tab].get(POWER), profile)
        if self.act(tab, POWER, page=2, shape=shape, **body):
            view = self.tabs[tab].get(POWER)
            return view["shapes"][index_of(view, profile)]
        return None

    @rule(
        tab=TABS,
        cell=CELLS,
        k=st.integers(0, 2),
        do=st.sampled_from(["correct", "erratum"]),
        looks=st.booleans(),
    )
    def decide(self, tab, cell, k, do, looks):
        spot, text = cell_at(*cell), TYPED[cell[1]][k]
        if looks or not self.tabs[tab].seen:
            self.tabs[tab].get("cell", spot=spot)
        if self.act(
            tab, "cell", do=do, spot=spot, corrected=text, erratum={"corrected": text, "proof": "Sum"}
        ):
            view = self.tabs[tab].get("cell", spot=spot)
            assert (view["erratum"] and do == "correct") or view["values"][0]["value"] == int(text)
            assert view["shown"] == text or do == "erratum"

    @rule(tab=TABS, cell=CELLS)
    def withdraw(self, tab, cell):
        self.tabs[tab].get(TABLE)
        self.act(tab, "cell", do="withdraw", spot=cell_at(*cell))
        (given,) = self.tabs[tab].get("cell", spot=cell_at(*cell))["values"]
        assert given["value"] == int(BELTS[cell[0]][1 if cell[1] == "width_mm" else 2])

    @rule(tab=TABS, profile=PROFILES, name=PROFILES, taken=st.sampled_from(["swap", "refuse"]))
    def name(self, tab, profile, name, taken):
        line = self.on_line(tab, profile, do="name", name=name, taken=taken)
        assert line is None or line["used_as"] == name

    @rule(tab=TABS, profile=PROFILES)
    def drop(self, tab, profile):
        assert self.on_line(tab, profile, do="drop")["used_as"] is None

    @rule(tab=TABS, profile=PROFILES, name=PROFILES)
    def trace(self, tab, profile, name):
        points = [on_line(profile, speed) for speed in (150, 800, 4000)]
        assert (
            self.on_line(tab, profile, do="trace", name=name, taken="swap", points=points)["used_as"] == name
        )

    @rule(tab=TABS, profile=PROFILES, speeds=st.sampled_from([(4000, 2500), (150, 200), (700, 720)]))
    def drag(self, tab, profile, speeds):
        view = self.tabs[tab].get(POWER)
        if name := view["shapes"][index_of(view, profile)]["used_as"]:
            points = np.round([on_line(profile, speed) for speed in speeds], 2).tolist()
            assert self.act(tab, POWER, do="move", page=2, name=name, points=points)
            (fit,) = (fit for fit in self.tabs[tab].get(POWER)["fits"] if fit["name"] == name)
            assert points[1] in fit["points"] and points[0] not in fit["points"]

    @rule(tab=TABS, figure=st.sampled_from([POWER, CHOICE]), factor=st.sampled_from([1, 10, None]))
    def calibrate(self, tab, figure, factor):
        """With no factor, the calibration is removed. Either way, each line or zone keeps its name."""
        before = self.tabs[tab].get(figure)
        given = [k for k, hint in enumerate(before["hints"]) if hint["key"] == "vertical"]
        if factor:
            at = [[on_chart(100, power)[1], factor * power] for power in (0.1, 5)]
            axes = {"vertical": {"scale": "log", "at": at}}
            assert self.act(tab, figure, do="calibrate", page=before["page"], axes=axes)
        elif given:
            assert self.act(tab, figure, do="remove", entry=given[0])
        names = [[own["used_as"] for own in view["shapes"]] for view in (before, self.tabs[tab].get(figure))]
        assert names[0] == names[1]

    @rule(tab=TABS, shape=st.integers(0, 1), name=st.sampled_from(["X5", "X8", None]))
    def name_or_drop_a_zone(self, tab, shape, name):
        self.tabs[tab].get(CHOICE)
        assert self.act(
            tab, CHOICE, do="name" if name else "drop", page=3, shape=shape, name=name or "", taken="swap"
        )
        assert self.tabs[tab].get(CHOICE)["shapes"][shape]["used_as"] == name

    @rule(tab=TABS, step=st.sampled_from(["undo", "redo"]))
    def step(self, tab, step):
        before, state = (
            self.files(),
            self.tabs[tab].server.get("/token/api/state", headers={"X-Client": tab}).json,
        )
        answer = self.tabs[tab].post(step)
        event(f"{step}: {'done' if 'said' in answer else 'refused'}")
        assert answer["said"].endswith(state[step]) if "said" in answer else self.files() == before

    @rule()
    def restart(self):
        server = started(self.root)
        self.tabs = {name: Tab(server, name) for name in "AB"}

    def build(self):
        """The messages of a build from these files alone, and its candidate's values and decisions."""
        for top in ("raw", "validation"):
            shutil.rmtree(self.mirror / top)
            shutil.copytree(self.root / top, self.mirror / top)
        if failures := beltpipe(self.mirror, "build", "--force").data["failures"]:
            return {failure["message"] for failure in failures}, None
        bundle = beltdata.load(Workspace(self.mirror).candidate)
        members = (member for member in bundle.curve("fictional.power").members if member.grade != "missing")
        return set(), {
            "rows": [dict(row) for row in bundle.table("fictional.belts").rows],
            "lines": {
                one.parameters["profile"]: (
                    one.document["source"]["positions"],
                    [one.start, one.end],
                    one.suspect,
                )
                for one in members
            },
            "zones": sorted(zone.document["name"] for zone in bundle.zones("fictional.choice").zones),
            "cells": sorted(
                each["bbox"] for each in list_newly_settled(Workspace(self.mirror), bundle) if "bbox" in each
            ),
        }

    @invariant()
    def pages_report_what_a_build_gives(self):
        if (files := self.files()) not in self.builds:
            self.builds[files] = self.build()
        (messages, built), onlooker = self.builds[files], Tab(self.tabs["A"].server, "C")
        table, power, choice = map(onlooker.get, (TABLE, POWER, CHOICE))
        told = {finding["message"] for view in (table, power, choice) for finding in view["findings"]}
        event(f"the build {'fails' if messages else 'is valid'}")
        # A stage that fails hides the faults that later ones would find.
        assert messages <= told and bool(messages) == bool(told)
        if built:
            cells = [onlooker.get("cell", spot=cell_at(row, column)) for row in (0, 1) for column in TYPED]
            assert built == {
                "rows": table["rows"],
                "lines": {
                    fit["name"]: (fit["points"], fit["domain"], bool(fit["suspect"])) for fit in power["fits"]
                },
                "zones": sorted(filter(None, (zone["used_as"] for zone in choice["shapes"]))),
                "cells": sorted(
                    cell["spot"]["bbox"] for cell in cells for key in ("decision", "erratum") if cell[key]
                ),
            }


@pytest.fixture
def template(tmp_path):
    """Any naming of its lines and zones is valid."""
    curves = CURVES.replace(', order = "rising"', "") + ZONES.replace('names = ["X5", "X8"]', "")
    root = small_workspace(tmp_path / "template", tables=TABLES, curves=curves)
    sheet = edition_sheet(root, "2030")
    for draw in (draw_belts, draw_chart, draw_zones):
        draw(sheet)
        sheet.canvas.showPage()
    sheet.save()
    assert beltpipe(root, "build").status == 0
    shutil.copytree(root, tmp_path / "mirror")
    return root


def test_the_pages_report_what_a_fresh_build_gives_after_any_actions(template, tmp_path):
    builds = {}
    run_state_machine_as_test(
        lambda: Workbench(template, tmp_path / "workspace", builds),
        settings=settings(
            max_examples=int(os.environ.get("SEQUENCES", 3)),
            stateful_step_count=int(os.environ.get("STEPS", 8)),
            suppress_health_check=list(HealthCheck),
            phases=[Phase.generate],
        ),
    )
