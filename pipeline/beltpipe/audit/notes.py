"""A release's notes."""

from beltdata import Bundle
from beltpipe.audit.diff import Diff
from beltpipe.audit.story import diff_sections, verdict
from beltpipe.views.contents import Contents
from beltpipe.views.document import Block, Document, Facts, Paragraph, sections
from beltpipe.views.inventory import holdings, list_unnamed_makers, sources_table, weak_curves_table
from beltpipe.views.markdown import as_markdown


def release_notes(diff: Diff | None, new: Bundle, version: str) -> str:
    """Markdown, with what changes an answer first. `diff` is None for the first release."""
    contents = Contents(new)
    facts = [("Follows", diff.old.name)] if diff else []
    opening: list[Block] = [
        *(verdict(diff) if diff else [Paragraph("The first release.")]),
        *(Paragraph(warning, "warn") for warning in list_unnamed_makers(contents)),
        Facts([*facts, ("Holds", holdings(contents)), ("Digest", new.digest)]),
    ]
    credit = Paragraph("The figures belong to these makers, who have not endorsed this release.")
    standing = sections(
        ("Curves that are not read from the makers' figures", [weak_curves_table(contents)]),
        ("Catalogues", [sources_table(contents), credit]),
    )
    return as_markdown(
        Document(f"Release {version}", opening, [*(diff_sections(diff) if diff else ()), *standing])
    )
