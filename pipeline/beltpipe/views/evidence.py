"""Count what validation checked in each catalogue, so that none borrows another's evidence."""

from beltpipe.views.contents import Contents, Record


def count_evidence(found: Record, catalogue: str) -> tuple[int, int, int]:
    """From `validation.json`: the checks, the examples with a printed result, and the other cases."""
    checks = sum(Contents.catalogue_of(check["resource"]) == catalogue for check in found["checks"])
    values = [value for value in found["examples"] if value["catalogue"] == catalogue]
    printed = {value["example"] for value in values if value["evidence"] == "independent"}
    return checks, len(printed), len({value["example"] for value in values} - printed)
