"""Explain why a curve that cannot be fitted stops the build, and what to do."""

from dataclasses import replace

from beltpipe.failures import Failure
from beltpipe.paths import Edition
from beltpipe.specs.extracted import describe
from beltpipe.specs.figure_hints import hints_file
from beltpipe.splines.fitting import Misfit


def explain_misfit(edition: Edition, curve: str, misfit: Misfit) -> Failure:
    member, source = misfit.member, misfit.member.source
    held_by = replace(edition, label=source.get("edition", edition.label))
    if source["kind"] == "figure":
        place = f"page {source['page']}, figure {source['figure']}"
        cure = f"Mend it in `beltpipe review`, or add `lines` or `ignore` to {hints_file(held_by)}."
    else:
        place, cure = held_by.shown(held_by.folder / source["document"]), "Correct the points there."
    which = ", ".join(filter(None, [str(held_by), place, f"curve {curve}", describe(member.parameters)]))
    message, key = f"{which}: {misfit.reason}. {cure}", describe(member.parameters)
    failure = Failure.of(held_by, curve, misfit.rule, message, key=key, figure=source.get("figure", ""))
    return replace(failure, page=source["page"], bbox=tuple(source["bbox"])) if failure.figure else failure
