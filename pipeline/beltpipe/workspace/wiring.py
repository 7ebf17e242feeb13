"""Keep `dvc.yaml` up to date: each stage must declare every file that it reads.

A workspace of an earlier version lacks some, and others follow from its own data. The rest of the file is
the user's.
"""

import io
import re
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError

from beltdata.errors import InputError
from beltdata.text.delimited import read_text
from beltpipe.paths import Workspace
from beltpipe.specs.edition import carried_from
from beltpipe.specs.editions import current_editions
from beltpipe.workspace.template import locate_template

WIRING_NAME = "dvc.yaml"
# Something of one catalogue by name, which `foreach` cannot express.
_LISTED = re.compile(r"raw/[^/$]+/[^/$]+")


def update_wiring(workspace: Workspace) -> str | None:
    """Return the text that `dvc.yaml` should have, or None if it has it already."""
    path, yaml = workspace.root / WIRING_NAME, YAML()
    yaml.indent(mapping=2, sequence=4, offset=2)
    text, shipped_text = read_text(path), read_text(locate_template() / WIRING_NAME)
    try:
        own = yaml.load(text)
        shipped = (own if text == shipped_text else yaml.load(shipped_text))["stages"]
        listed = _list_own_dependencies(workspace)
        changed = [_declare(own["stages"][name], shipped[name], listed.get(name, [])) for name in shipped]
    except (YAMLError, KeyError, TypeError, AttributeError) as error:
        fault = f"it lacks {error}" if isinstance(error, KeyError) else " ".join(str(error).split())
        cure = "Restore it with git, or copy it from a new workspace."
        raise InputError(f"{path} does not wire the stages: {fault}. {cure}") from None
    if not any(changed):
        return None
    yaml.dump(own, written := io.StringIO())
    return written.getvalue()


def _list_own_dependencies(workspace: Workspace) -> dict[str, list[str]]:
    editions = current_editions(workspace)
    carried = [older.shown(older.folder) for edition in editions for older in carried_from(edition)]
    procedures = [edition.shown(edition.procedures) for edition in editions if edition.procedures.exists()]
    return {"extract": carried, "digitise": carried, "assemble": procedures}


def _declare(stage: Any, shipped: Any, listed: list[str]) -> bool:
    """Give the stage the dependencies of the shipped one, and those listed. True if that changed it."""
    stage, shipped = stage.get("do", stage), shipped.get("do", shipped)["deps"]
    declared = list(stage["deps"])
    fixed = [name for name in dict.fromkeys([*declared, *shipped]) if not _LISTED.fullmatch(name)]
    if {*fixed, *listed} == set(declared):
        return False
    stage["deps"] = [*fixed, *listed]
    return True
