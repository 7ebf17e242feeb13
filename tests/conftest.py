import os
import shutil

import pytest
from hypothesis import settings

from beltpipe.workspace.template import make_workspace
from support.workspaces import beltpipe

pytest_plugins = ["support.browser"]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    """Tests neither use nor fill the user's cache."""
    os.environ["BELTPIPE_CACHE"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture
def unbuilt(tmp_path):
    """A new workspace, at a path with a space and an accent."""
    return make_workspace(tmp_path / "città vecchia")


@pytest.fixture(scope="session")
def first_build(tmp_path_factory):
    """A workspace after its first build, and what that printed. Not to be changed."""
    workspace = make_workspace(tmp_path_factory.mktemp("built") / "workspace")
    return workspace, beltpipe(workspace.root, "build")


@pytest.fixture
def built(first_build, tmp_path):
    """The root of a copy of that workspace."""
    return shutil.copytree(first_build[0].root, tmp_path / "città nuova")
