"""Write a release's `NOTES.md`."""

from beltdata import Bundle
from beltpipe.audit.diff import Diff
from beltpipe.audit.diff_views import present_diff, summarise_diff
from beltpipe.views.contents import Contents
from beltpipe.views.document import Block, Facts, Paragraph, Report, make_sections
from beltpipe.views.holdings import (
    describe_holdings,
    list_unnamed_makers,
    tabulate_sources,
    tabulate_weak_curves,
)
from beltpipe.views.markdown import render_markdown


def write_release_notes(diff: Diff | None, new: Bundle, version: str) -> str:
    """Return Markdown, with what changes an answer first. `diff` is None for the first release."""
    contents = Contents(new)
    facts = [("Follows", diff.old.name)] if diff else []
    opening: list[Block] = [
        *(summarise_diff(diff) if diff else [Paragraph("The first release.")]),
        *(Paragraph(warning, "warn") for warning in list_unnamed_makers(contents)),
        Facts([*facts, ("Holds", describe_holdings(contents)), ("Digest", new.digest)]),
    ]
    credit = Paragraph("The figures belong to these makers, who have not endorsed this release.")
    standing = make_sections(
        ("Curves that are not read from the makers' figures", [tabulate_weak_curves(contents)]),
        ("Catalogues", [tabulate_sources(contents), credit]),
    )
    return render_markdown(
        Report(f"Release {version}", opening, [*(present_diff(diff) if diff else ()), *standing])
    )
