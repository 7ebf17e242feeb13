"""A document as one HTML file, with no script and nothing to fetch."""

import base64

import jinja2

from beltpipe.views.document import Document
from beltpipe.views.plot import lay_out


def as_html(document: Document) -> str:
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
        "lay_out": lay_out,
    }
    return environment.get_template("page.html").render(document=document)
