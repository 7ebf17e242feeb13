import shutil
from dataclasses import replace

import pytest

from beltpipe.specs.editions import current_labels
from beltpipe.stages.extract import stage as extract
from beltpipe.workspace.template import make_workspace
from support.figure_editions import Trial


@pytest.fixture(scope="session")
def extracted(tmp_path_factory):
    """Each catalogue's shipped edition, with its tables read. Not to be changed."""
    workspace = make_workspace(tmp_path_factory.mktemp("extracted") / "workspace")
    editions = {name: workspace.edition(name, label) for name, label in current_labels(workspace).items()}
    for edition in editions.values():
        extract.run(edition)
    return editions


@pytest.fixture
def shipped(extracted, tmp_path):
    def copy(catalogue):
        edition = replace(extracted[catalogue], root=tmp_path)
        shutil.copytree(extracted[catalogue].specs, edition.specs)
        shutil.copytree(extracted[catalogue].extracted, edition.extracted)
        return Trial(edition)

    return copy
