import tomllib
from typing import NamedTuple

import pytest

from beltpipe.paths import Workspace
from beltpipe.stages.extract.stage import extract
from beltpipe.workspace.editions import add_edition
from support.table_pages import flowed
from support.workspaces import Ran, beltpipe


class Drafted(NamedTuple):
    ran: Ran
    specs: dict
    rows: dict  # by table, as the build reads them

    @property
    def causes(self):
        return [left["why"] for left in self.ran.data["undrafted"]]


@pytest.fixture
def drafted(unbuilt: Workspace, tmp_path):
    """Drafts a PDF of these flowables, and reads it by the specs as they were written."""

    def draft(*story, file=None):
        file = file or flowed(tmp_path / "manual.pdf", *story)
        ran = beltpipe(unbuilt.root, "draft", "acme", file)
        if not ran.data["tables"]:
            return Drafted(ran, {}, {})
        edition = unbuilt.edition("acme", "1")
        add_edition(edition, file, may_replace=False, force=False, inherits=True)
        specs = tomllib.loads((edition.specs / "tables.toml").read_text(encoding="utf-8"))
        return Drafted(ran, specs, {name: table.rows for name, table in extract(edition)[0].tables.items()})

    return draft
