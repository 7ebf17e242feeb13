import re
from html.parser import HTMLParser

import pypdfium2
import pytest
from jsonschema import Draft202012Validator

from beltdata import methods
from beltdata.calc.fields import Choice
from support.calculator import BUNDLE, NEWEST, command, printed_case, starter_case

TIMING = ["application=linear", "pitch_mm=8", "driver_teeth=20", "load_variation=low", "power_kw=1.5"]


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(path.read_text(encoding="utf-8").partition("<body>")[2])

    def handle_starttag(self, tag, attributes):
        self.tags.append({"tag": tag, **dict(attributes)})

    def handle_data(self, text):
        self.texts += [text] if text.strip() else []


def words(case):
    return [f"{name}={value}" for name, value in case.items()]


@pytest.mark.parametrize("method", methods.NAMES)
def test_both_sheets_hold_the_verdict_the_defaults_and_every_step(method, tmp_path):
    case = starter_case(method)
    result = methods.calculate(method, case)
    text = command("calc", method, *words(case), "--explain", "--sheet", tmp_path / "a.html").out
    page = Page(tmp_path / "a.html")
    assert page.texts[0] == result.verdict.upper() and text.startswith(method)
    for sheet in (" ".join(text.split()), " ".join(page.texts)):
        needed = [*result.defaults, *result.review, *(line.numbers or line.name for line in result.working)]
        assert [each for each in (*needed, "Project", "Author", "Checker") if each not in sheet] == []
    points = [tag for tag in page.tags if tag.get("class") == "operating-point"]
    assert len(points) == sum(use.low is not None for use in result.used)


def test_the_longest_sheet_prints_on_one_page(opened, tmp_path):
    case = printed_case("Frame saw, read from the curves") | {"max_shaft_load_n": 30000, "temperature_c": 30}
    command("calc", "flat-drive", *words(case), "--sheet", tmp_path / "a.html")
    opened(tmp_path / "a.html").pdf(path=tmp_path / "a.pdf", prefer_css_page_size=True)
    with pypdfium2.PdfDocument(tmp_path / "a.pdf") as document:
        assert len(document) == 1 and NEWEST.digest in document[0].get_textpage().get_text_bounded()


def test_the_operating_point_stands_where_the_axes_say(tmp_path):
    command("calc", "timing-belt", *TIMING, "driver_speed_rpm=2000", "--sheet", tmp_path / "a.html")
    svg = (tmp_path / "a.html").read_text(encoding="utf-8")
    x, y = map(float, re.search(r'cx="([\d.]+)" cy="([\d.]+)"', svg).groups())
    labels = {
        text: (float(x), float(y)) for x, y, text in re.findall(r'x="([\d.]+)" y="([\d.]+)">(\d+)<', svg)
    }
    # The catalogue prints 46 N/cm at 2000 rpm.
    assert x == labels["2000"][0] and f"{x:g},{y:g}" in svg
    assert y == pytest.approx(labels["40"][1] + (labels["60"][1] - labels["40"][1]) * 6 / 20, abs=0.2)


def test_a_failed_design_says_so_first_and_users_text_stays_text(tmp_path):
    name = '</title><script>alert("a")</script> & Söhne'
    names = ["--project", name, "--author", name, "--checker", name]
    ran = command(
        "calc",
        "timing-belt",
        *TIMING,
        "driver_speed_rpm=300",
        "width_mm=32",
        "--sheet",
        tmp_path / "a.html",
        *names,
    )
    page = Page(tmp_path / "a.html")
    assert (ran.status, page.texts[0], page.texts.count(name)) == (1, "FAIL", 3)
    assert "<script" not in (tmp_path / "a.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--sheet", "a.pdf"], "name an .html file"),
        (["--sheet", "a.html", "--batch", "a.csv"], "one calculation"),
        (["--author", "A"], "is for a sheet"),
        (["--like-input"], "is for a batch"),
    ],
)
def test_an_option_that_cannot_apply_is_refused(options, message):
    assert message in command("calc", "timing-belt", *TIMING, *options).err


@pytest.mark.parametrize("method", methods.NAMES)
def test_the_schema_accepts_the_catalogues_cases_and_refuses_bad_ones(method):
    schema, case = command("calc", method, "--schema").data, starter_case(method)
    Draft202012Validator.check_schema(schema)
    validator = Draft202012Validator(schema)
    for each in [case, *(printed_case(e["name"]) for e in BUNDLE.examples if e["method"] == method)]:
        validator.validate(each)
    length = next(name for name, each in schema["properties"].items() if "exclusiveMinimum" in each)
    assert not any(map(validator.is_valid, [{}, case | {"colour": 1}, case | {length: 0}]))


def test_the_schema_has_what_a_form_needs():
    properties = command("calc", "conveyor", "--schema", "--json").data["properties"]
    wrap = {key: properties["driver_wrap_deg"][key] for key in ("type", "default", "maximum", "x-unit")}
    assert wrap == {"type": "number", "default": 180, "maximum": 360, "x-unit": "°"}
    assert (properties["drum"]["enum"], properties["wet"]["type"]) == (["steel", "lagged"], "boolean")
    assert properties["hole_count"]["type"] == "integer" and properties["c1"]["x-reading"]


@pytest.mark.parametrize("method", [*map(methods.find, methods.NAMES)], ids=methods.NAMES)
def test_a_choice_s_type_lists_the_bundle_s_values_and_help_describes_every_input(method):
    for name, field in method.case.fields.items():
        assert f"  {name}" in method.__doc__ and field.description in method.__doc__
        if isinstance(field, Choice) and name not in ("pitch_mm", "chemical"):  # floats, and 150 names
            assert set(field.fixed_choices) == set(field.choices(NEWEST)), name


def test_a_step_does_not_pass_a_derived_value_off_as_the_catalogues():
    text = methods.calculate("flat-drive", starter_case("flat-drive")).explain()
    assert re.search(r"base_elongation_pct = [\d.]+ %, derived", text)
    assert "pulley_width_mm = 100 mm, from the catalogue" in text and "width_mm = 85 mm, chosen" in text
