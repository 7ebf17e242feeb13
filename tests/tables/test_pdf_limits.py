import pytest
from reportlab import rl_config
from reportlab.pdfgen.canvas import Canvas

from beltdata import InputError
from beltpipe.page import limits
from beltpipe.page.pdf import open_pdf


def test_a_page_that_unpacks_beyond_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(rl_config, "useA85", 0)
    canvas = Canvas(str(tmp_path / "large.pdf"), pageCompression=1)
    canvas.addLiteral(" " * 3 * 2**20)
    canvas.save()
    assert len(open_pdf(tmp_path / "large.pdf")) == 1
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 2 * 2**20)
    with pytest.raises(InputError, match=r"large.pdf: .* limit of 2 MiB"):
        open_pdf(tmp_path / "large.pdf")
