"""The calculation sheet as one page to print and sign. It has no script, and fetches nothing."""

import re
from collections.abc import Iterable, Iterator, Mapping
from html import escape
from importlib.resources import files
from math import ceil, sqrt

from beltdata.calc import explain
from beltdata.calc.method import Method
from beltdata.calc.result import Result, Use
from beltdata.calc.working import Line
from beltdata.errors import InputError
from beltdata.plots.lines import curve_line, curve_plot, zone_line, zones_plot
from beltdata.plots.svg import COLOURS, draw_svg
from beltdata.reader.bundle import BundleReader
from beltdata.text.spelling import described, show

_MEANINGS = {
    "pass": "No check fails, and nothing is left for review.",
    "review": "No check fails, but a person must settle what follows.",
    "fail": "The design breaks a limit, or lacks a value that it needs.",
}
# The area left for entries on US Letter, which is less than on A4, and what a row of figures takes of it.
PAGE_PT2, FIGURE_ROW_PT2, FIGURES_IN_A_ROW = 345_000, 90_000, 4
CHARACTER_EM2, ENTRY_WASTE_CHARACTERS = 0.58, 50
SMALLEST_PT, LARGEST_PT = 5, 9
PLOT_WIDTH_PX, PLOT_HEIGHT_PX = 330, 205
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def html_sheet(
    method: Method[..., Result],
    result: Result,
    bundle: BundleReader,
    title_block: Mapping[str, str] | None = None,
) -> str:
    """Render the calculation sheet as HTML. `title_block` may name the Project, Author and Checker."""
    if bundle.digest != result.bundle_digest:
        raise InputError(f"{bundle.location} is not the bundle that this result came from. Give that one.")
    names = title_block or {}
    title = " · ".join(filter(None, [f"Calculation sheet: {result.method}", names.get("Project")]))
    parts = {
        "Inputs": (_render_input(method, given) for given in explain.list_inputs(result)),
        "Steps": (_render_step(result, line) for line in result.working),
        "Checks": (
            _render_entry(c.name, "ok" if c.ok else "FAILS", c.detail, is_bad=not c.ok) for c in result.checks
        ),
        "Not checked": (f"<p>{escape(line)}</p>" for line in explain.format_unchecked(result)),
        "Data used": _render_data(result),
        "Warnings": (f"<p>{escape(warning)}</p>" for warning in explain.other_warnings(result)),
    }
    style = files("beltdata.calc").joinpath("html_sheet.css").read_text(encoding="utf-8")
    figures = list(_render_plots(result, bundle))
    body = [
        _render_banner(result),
        _render_title_block(result, names),
        f'<div class="curves">{"".join(figures)}</div>',
        f"<main>{''.join(_render_section(heading, entries) for heading, entries in parts.items())}</main>",
    ]
    size_pt = _fit_font_size_pt(body[0] + body[-1], len(figures))
    style += f"@media print {{ html {{ font-size: {size_pt:.1f}pt; }} }}\n"
    page = [
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{escape(title)}</title>\n<style>\n{style}</style>\n</head>\n<body>",
        *body,
        f"<footer>Bundle {escape(result.bundle_version or 'unreleased')}, digest {result.bundle_digest}.",
        f"beltdata {result.evaluator_version}. Angles in formulas are in {result.angle_unit}.",
        "</footer>\n</body>\n</html>\n",
    ]
    return "\n".join(page)


def _fit_font_size_pt(markup: str, figures: int) -> float:
    """Estimate the largest font in which the sheet fits one page. An entry's last line is partly empty."""
    characters = len(re.sub(r"<[^>]*>", "", markup)) + ENTRY_WASTE_CHARACTERS * markup.count('class="entry')
    room_pt2 = PAGE_PT2 - FIGURE_ROW_PT2 * ceil(figures / FIGURES_IN_A_ROW)
    return min(LARGEST_PT, max(SMALLEST_PT, sqrt(max(room_pt2, 0) / (CHARACTER_EM2 * characters))))


def _render_banner(result: Result) -> str:
    objections = "".join(f"<li>{escape(text)}</li>" for text in explain.objections(result))
    unchecked = f" Limits listed as not checked: {len(result.unchecked)}." * bool(result.unchecked)
    return (
        f'<header class="{result.verdict}"><h1>{result.verdict.upper()}</h1><div>'
        f"<p><b>{_MEANINGS[result.verdict]}</b>{unchecked} Weakest data: {result.grade}.</p>"
        f"{f'<ul>{objections}</ul>' if objections else ''}</div></header>"
    )


def _render_title_block(result: Result, names: Mapping[str, str]) -> str:
    def cell(label: str, text: str = "") -> str:
        return f"<th>{label}</th><td>{escape(text)}</td>"

    method = f'<th>Method</th><td colspan="3">{escape(f"{result.method}: {result.source}")}</td>'
    rows = [
        cell("Project", names.get("Project", "")) + method,
        *(cell(role, names.get(role, "")) + cell("Date") + cell("Signature") for role in explain.SIGNATORIES),
    ]
    return f"<table>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>"


def _render_plots(result: Result, bundle: BundleReader) -> Iterator[str]:
    """Each curve and selection chart that was read, with its operating point."""
    for use in result.used:
        if use.low is not None and use.resource in bundle.curve_names:
            curve, member = bundle.curve(use.resource), dict(use.at[1:])
            plot = curve_plot(curve, [curve_line(curve, member, "", COLOURS[0])._replace(points=())])
            title, x, y = curve.title, use.at[0][1], use.value
        elif use.resource in bundle.zone_names:
            chart, member = bundle.zones(use.resource), {}
            lines = [
                zone_line(zone, "", COLOURS[0], zone.name not in use.value)._replace(caption=zone.name)
                for zone in chart.zones
                if zone.polygon
            ]
            plot, title, x, y = zones_plot(chart, lines), chart.title, use.at[0][1], use.at[1][1]
        else:
            continue
        mark = (x, y), f"{show(y)} at {show(x)}"
        svg = draw_svg(plot._replace(width=PLOT_WIDTH_PX, height=PLOT_HEIGHT_PX, marks=[mark]))
        about = f"({use.grade})" + f", {described(member)}" * bool(member)
        yield f"<figure>{svg}<figcaption><b>{escape(title)}</b> {escape(about)}</figcaption></figure>"


def _render_section(heading: str, entries: Iterable[str]) -> str:
    body = "\n".join(entries)
    return f"<h2>{heading}</h2>\n{body}\n" if body else ""


def _render_entry(label: str, value: str, detail: str = "", aside: str = "", is_bad: bool = False) -> str:
    """A label with its value at the right, and its working."""
    return (
        f'<div class="entry{" fail" * is_bad}"><b>{escape(value)}</b> {escape(label)}'
        + (f" <i>{escape(aside)}</i>" if aside else "")
        + (f" <small>{escape(detail)}</small>" if detail else "")
        + "</div>"
    )


def _render_input(method: Method[..., Result], given: explain.Given) -> str:
    value = f"{given.amount} ({given.remark.partition(',')[0]})" if given.remark else given.amount
    return _render_entry(
        method.case.fields[given.name].description.partition("; without it")[0], value, aside=given.name
    )


def _render_step(result: Result, line: Line) -> str:
    working = " = ".join([line.name, *parts]) if (parts := explain.format_working(line)) else ""
    origin = ", ".join(filter(None, ["" if working else line.name, explain.describe_origin(result, line)]))
    aside = f"{f'[{line.section}]' if line.section else ''} {origin}".strip()
    return _render_entry(line.description, explain.amount(result, line.name, line.value), working, aside)


def _render_data(result: Result) -> Iterator[str]:
    """A note that a warning already gives is not repeated, nor a constant's name or the catalogue's."""
    warned = " ".join(result.warnings)

    def entry(use: Use) -> str:
        note = f"Note: {use.note}" if use.note not in warned else ""
        short = use.resource.partition(".")[2]
        place = explain.format_used_place(use._replace(resource="" if short == use.name else short))
        return _render_entry(use.name, explain.format_used_value(result, use), note, place)

    return map(entry, result.used)
