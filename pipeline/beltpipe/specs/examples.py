"""`validation/examples/*.toml`: the catalogues' own worked examples, and the conformance cases."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, Literal

from pydantic import Field

from beltpipe.paths import Edition
from beltpipe.specs.limits import load_limits
from beltpipe.specs.loading import Label, Spec, check_names, load_spec

ExpectedVerdict = Literal["pass", "review", "fail", "refused"]


class CheckPoint(Spec):
    curve: str
    parameters: dict[str, int | float | str] = {}


class Expectation(Spec):
    value: int | float | str
    tolerance_pct: float = Field(0.0, ge=0)
    reason: str = Field(min_length=1)
    evidence: Literal["independent", "circular", "computed"] = "independent"
    checks: list[CheckPoint] = []


class ExampleSpec(Spec):
    name: str
    catalogue: str
    section: str
    method: str
    input: dict[str, Any]
    ok: bool = True
    verdict: ExpectedVerdict | None = None
    failed: list[str] | None = None
    expect: dict[str, Expectation] = Field(min_length=1)


class DesignSpec(Spec):
    method: str
    input: dict[str, Any]


class SideSpec(Spec):
    """The changes that put a design on one side of a limit, and what must come of them."""

    input: dict[str, Any]
    verdict: ExpectedVerdict
    failed: list[str] = []
    review_limits: list[str] = []


class BoundarySpec(Spec):
    limit: str
    design: str
    reason: str = Field(min_length=1)
    input: dict[str, Any] = {}
    within: SideSpec
    beyond: SideSpec


class ConformanceSpec(Spec):
    edition: Label = ""  # for which this file's verdicts were worked out
    designs: dict[str, DesignSpec] = {}
    boundaries: list[BoundarySpec] = []


class ExamplesSpec(Spec):
    examples: list[ExampleSpec] = []
    conformance: ConformanceSpec = Field(default_factory=ConformanceSpec)


def load_examples(edition: Edition) -> tuple[list[dict[str, Any]], str]:
    """The examples and cases as the bundle holds them, and the edition that their verdicts are for."""
    spec = load_spec(edition.examples, ExamplesSpec)
    worked = [example.model_dump(exclude_none=True) for example in spec.examples]
    cases = _expand_boundaries(edition, spec.conformance)
    return [*worked, *cases], spec.conformance.edition or edition.label


def _expand_boundaries(edition: Edition, spec: ConformanceSpec) -> Iterator[dict[str, Any]]:
    """Make a whole case of each side of each boundary. An input of "" is left out."""
    sections = {entry["name"]: entry["section"] for entry in load_limits(edition)}
    check_names(edition.examples, "design", (each.design for each in spec.boundaries), spec.designs)
    check_names(edition.examples, "limit in the register", (each.limit for each in spec.boundaries), sections)
    counts = Counter[str]()
    for boundary in spec.boundaries:
        counts[boundary.limit] += 1
        design = spec.designs[boundary.design]
        for name, side in ("within", boundary.within), ("beyond", boundary.beyond):
            inputs = design.input | boundary.input | side.input
            yield side.model_dump() | {
                "name": f"{edition.catalogue} {boundary.limit} {counts[boundary.limit]}, {name}",
                "catalogue": edition.catalogue,
                "section": sections[boundary.limit],
                "method": design.method,
                "input": {key: value for key, value in inputs.items() if value != ""},
                "ok": side.verdict in ("pass", "review"),
                "expect": {},
                "evidence": "computed",
                "limit": boundary.limit,
                "side": name,
                "reason": boundary.reason,
            }
