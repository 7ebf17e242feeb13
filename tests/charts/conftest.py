import pytest

from support.chart_pages import Sheet


@pytest.fixture
def sheet(tmp_path):
    return Sheet(tmp_path / "courbe é.pdf")
