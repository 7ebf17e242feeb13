import pytest

from support.workspaces import append


@pytest.fixture
def edition(unbuilt):
    """An empty edition of a sixth catalogue."""
    edition = unbuilt.edition("sixth", "1")
    append(edition.specs / "catalogue.toml", 'maker = "None"\ntitle = "Test"')
    edition.folder.mkdir()
    return edition
