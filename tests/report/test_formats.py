import pytest

from beltdata.plots.svg import PlotAxis
from beltpipe.views.document import Report, ReportCell, ReportTable
from beltpipe.views.markdown import escape_markdown, render_markdown
from beltpipe.views.text import render_text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("pull_n", "pull_n"),
        ("_a_ *b* `c`", r"\_a\_ \*b\* \`c\`"),
        ("a | b\nc", r"a \| b c"),
        ("<b>&amp;", "&lt;b&gt;&amp;amp;"),
        ("![a](b.png)", r"!\[a\](b.png)"),
        ("- item", r"\- item"),
    ],
)
def test_a_catalogues_text_stays_text_in_markdown(text, expected):
    assert escape_markdown(text) == expected


def test_a_catalogues_text_cannot_steer_the_terminal():
    text = render_text(Report("Title", [ReportTable(["A"], [[ReportCell("\x1b[2Jone\rtwo", "\x07three")]])]))
    assert all(line.isprintable() for line in text.split("\n"))
    assert "one two" in text


@pytest.mark.parametrize("render", [render_text, render_markdown])
def test_a_shortened_table_counts_the_rest(render):
    text = render(
        Report("Title", [ReportTable(["A"], [[f"row{number}"] for number in range(5)], brief_rows=2)])
    )
    assert ("row1" in text, "row2" in text, "And 3 more" in text) == (True, False, True)


@pytest.mark.parametrize(
    ("values", "log", "ticks"),
    [
        ([0, 1], False, [(0, "0"), (60, "0.2"), (120, "0.4"), (180, "0.6"), (240, "0.8"), (300, "1")]),
        (
            [1, 1e5],
            True,
            [(0, "1"), (60, "10"), (120, "100"), (180, "1000"), (240, "10000"), (300, "100000")],
        ),
    ],
)
def test_ticks_are_round_and_stand_at_their_values(values, log, ticks):
    assert PlotAxis(values, log, 0, 300, room=0).ticks == ticks


@pytest.mark.parametrize(("value", "log"), [(0, False), (5, False), (5, True), (0, True)])
def test_a_flat_line_runs_through_the_middle(value, log):
    axis = PlotAxis([value], log, 0, 300, room=0)
    assert axis.pixel(value) == 150
    assert len(axis.ticks) > 1
