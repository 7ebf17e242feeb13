"""Render a report as one HTML file, with no script and nothing to fetch."""

import base64

import jinja2

from beltdata.plots.svg import draw_svg
from beltpipe.views.document import Report


def render_html(document: Report) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("beltpipe.views"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {
        "base64": lambda content: base64.b64encode(content).decode(),
        "kind": lambda block: type(block).__name__,
        "svg": draw_svg,
    }
    return environment.get_template("page.html").render(document=document)
