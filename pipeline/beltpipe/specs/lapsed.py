"""Find the decisions, hints and errata that were made for another document than the edition's."""

from beltpipe.paths import Edition
from beltpipe.specs.edition import EditionSpec, has_lapsed, lapsed_hints
from beltpipe.specs.errata import ErrataSpec
from beltpipe.specs.loading import load_spec
from beltpipe.specs.settled import Settled


def describe_lapsed(edition: Edition) -> list[str]:
    """Return a sentence for each. None of them is applied."""
    decisions, errata = (
        load_spec(edition.settled, Settled).settled,
        load_spec(edition.errata, ErrataSpec).errata,
    )
    hints = lapsed_hints(edition, load_spec(edition.hints, EditionSpec))
    found = [(each.describe(), edition.settled) for each in decisions if has_lapsed(edition, each.document)]
    found += [(f"The hints for {section[:-1]} {name}", edition.hints) for section, name in hints]
    own = (each for each in errata if each.edition == edition.label and has_lapsed(edition, each.document))
    found += [(f"The erratum {each.id}", edition.errata) for each in own]
    return [f"{what} ({edition.shown(path)})" for what, path in found]
