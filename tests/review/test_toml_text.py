"""A file says what is wanted after a change, and keeps every comment."""

import tomllib

import pytest

from beltpipe.review.toml_text import rewrite_toml

LAYOUTS = {
    "headers": """\
# top
dropped = ["a"]  # gone since 2029

[figures.power]  # the second chart
page   = 3
labels = { X5 = [1, 2] }  # by eye
ignore = [
    [1, 2, 3, 4],  # the logo
    # the stamp
    [5, 6, 7, 8],
]

# about the tables
[tables.belts]
pages = [2]
note = "a # in a text"
""",
    "dotted keys": "# top\nfigures.power.page = 3  # here\nfigures.power.labels.X5 = [1, 2]\n# end\n",
    "inline": "figures = { power = { page = 3, labels = { X5 = [1, 2] } } }  # all in one\n",
    "out of order": "[figures.power]\npage = 3 # a\n[tables.b]\npages = [2]\n[figures.c] # b\npage = 1",
    "sub-tables": "[figures.power]\npage = 3\n# names\n[figures.power.labels]\nX5 = [1, 2] # low\n"
    '[[figures.power.placed]] # mine\nline = "X3"\npoints = [[1, 1]]\n',
}
CHANGES = {
    "a new value": lambda data: data["figures"]["power"].update(page=4),
    "a new name": lambda data: data["figures"]["power"].setdefault("labels", {}).update({"8 M": [3.5, 4]}),
    "a key removed": lambda data: data["figures"]["power"].pop("labels", None),
    "a first entry removed": lambda data: data["figures"]["power"].update(ignore=[[5, 6, 7, 8]]),
    "a list of tables": lambda data: (
        data["figures"]["power"].setdefault("placed", []).append({"points": [[2, 2]]})
    ),
    "a table removed": lambda data: data.pop("figures"),
    "a new table": lambda data: data["figures"].update(more={"absent": True}),
    "a new top-level key": lambda data: data.update(dropped=["a", "b"], carry_over={"belts": "2029"}),
}


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_any_layout_takes_any_change(layout, change):
    text = LAYOUTS[layout]
    wanted = tomllib.loads(text)
    CHANGES[change](wanted)
    changed = rewrite_toml(text, wanted)
    assert tomllib.loads(changed) == wanted
    for line in text.splitlines():
        assert "".join(line.partition("#")[1:]) in changed


def test_only_the_line_in_question_changes():
    wanted = tomllib.loads(text := LAYOUTS["headers"])
    wanted["figures"]["power"]["labels"]["X8"] = [3.0, 4.5]
    assert rewrite_toml(text, wanted) == text.replace("[1, 2] }", "[1, 2], X8 = [3, 4.5] }")


def test_entries_come_and_go_as_a_person_would_write_them():
    text = '# first\n[[settled]]\nread = "1"\n\n# second\n[[settled]]\nread = "2"\n'
    changed = rewrite_toml(text, {"settled": [{"read": "2"}, {"read": "3", "key": {"a": 1}}]})
    assert (
        changed == '# first\n# second\n[[settled]]\nread = "2"\n\n[[settled]]\nread = "3"\nkey = { a = 1 }\n'
    )


@pytest.mark.parametrize(
    "text", ["", 'a" # b', "c:\\d", "one\n[two]\r\n", "'''", "\x1b\x7f\0", "≤ 5 µm\u2028"]
)
def test_any_text_stays_text(text):
    wanted = {"errata": [{"proof": text, "key": {text: text}}]}
    assert tomllib.loads(rewrite_toml("# kept\n", wanted)) == wanted
