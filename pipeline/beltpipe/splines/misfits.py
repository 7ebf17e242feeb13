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
        cure = (
            "Mend it by clicking in `beltpipe review`; or look at "
            f"`beltpipe chart {held_by.shown(held_by.pdf)} --page {source['page']} --overlay FILE.png`, then "
            f"add `lines` or `ignore` under [figures.{source['figure']}] "
            f"in {hints_file(held_by)}, or supply the points. See docs/curves.md."
        )
    else:
        place, cure = held_by.shown(held_by.folder / source["document"]), "Correct the points there."
    which = ", ".join(filter(None, [str(held_by), place, f"curve {curve}", describe(member.parameters)]))
    return Failure(
        misfit.rule,
        f"{which}: {misfit.reason}. {cure}",
        edition.catalogue,
        edition.resource(curve),
        key=describe(member.parameters),
        edition=held_by.label,
        page=source.get("page"),
        bbox=tuple(source["bbox"]) if "bbox" in source else None,
        figure=source.get("figure", ""),
    )
