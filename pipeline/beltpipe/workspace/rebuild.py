"""Build a release again from the inputs that it records, in a scratch workspace with no cache."""

import os
import shutil
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import chain
from pathlib import Path
from typing import get_args

import beltdata
from beltdata import Bundle
from beltdata.console import progress
from beltdata.errors import BeltdataError
from beltdata.text.files import write_whole
from beltpipe.audit.reproduction import ResourceOutcome, State, compare_with_release
from beltpipe.failures import Failure
from beltpipe.folders import scratch_folder
from beltpipe.page.cache import FOLDER_VARIABLE
from beltpipe.paths import TRANSCRIPT_NAME, Edition, Workspace
from beltpipe.specs.editions import save_labels, validate_catalogue_name, validate_label
from beltpipe.specs.recipe import Recipe, check_input_path, read_recipe
from beltpipe.stages.extract.sources.files import DOCUMENT_NAMES, sha256_of
from beltpipe.stages.extract.sources.transcript import find_prefix
from beltpipe.views.document import Paragraph, Report, ReportTable, Section
from beltpipe.views.spelling import counted
from beltpipe.workspace.code_stamp import hash_code
from beltpipe.workspace.inputs import collect_recipe
from beltpipe.workspace.stages import CATALOGUE_STAGES, Stage
from beltpipe.workspace.template import locate_template

BRIEF_ROWS = 40


@dataclass(frozen=True)
class AbsentFile:
    """A file that a catalogue needs, and that is not at hand."""

    catalogue: str
    path: str
    sha256: str  # empty for a spec


@dataclass
class Rebuild:
    built_with: dict[str, str] | None  # None if the release records neither its code nor its specs
    absent: list[AbsentFile] = field(default_factory=list)
    failures: list[Failure] = field(default_factory=list)
    findings: list[ResourceOutcome] = field(default_factory=list)
    is_identical: bool = False


def rebuild(release: Bundle, workspace: Workspace | None, places: Sequence[Path]) -> Rebuild:
    """Rebuild and compare. Documents are sought by their hash, in the workspace and in `places`."""
    release.verify()
    home = workspace or Workspace(locate_template())
    labels = {validate_catalogue_name(s["catalogue"]): validate_label(s["edition"]) for s in release.sources}
    recorded = read_recipe(release)
    recipe = recorded or _guess_recipe(release, home)
    result = Rebuild(recorded.built_with if recorded else None)
    with _make_scratch_workspace() as scratch:
        result.absent = _copy_inputs(recipe, scratch, home, places, labels)
        lacking = {file.catalogue for file in result.absent}
        editions = [scratch.edition(name, label) for name, label in labels.items() if name not in lacking]
        made = {edition.catalogue: edition.label for edition in editions if _build_catalogue(edition, result)}
        save_labels(scratch, made)
        rebuilt = None
        if made and _run(Stage("assemble", scratch), result):
            _run(Stage("validate", scratch), result)
            rebuilt = beltdata.load(scratch.candidate)
        result.findings = compare_with_release(release, rebuilt, made if rebuilt else ())
        result.is_identical = rebuilt is not None and rebuilt.digest == release.digest
    return result


def _guess_recipe(release: Bundle, home: Workspace) -> Recipe:
    """Take today's specs and hints for a release that records only its documents."""
    editions = [home.edition(source["catalogue"], source["edition"]) for source in release.sources]
    recipe = collect_recipe([edition for edition in editions if edition.specs.is_dir()])
    for edition, source in zip(editions, release.sources, strict=True):
        folder = edition.shown(edition.folder)
        for name in DOCUMENT_NAMES:
            recipe.documents.pop(f"{folder}/{name}", None)
        if source["document"]:
            check_input_path(release, path := f"{folder}/{source['document']}")
            recipe.documents[path] = source["sha256"]
    return recipe


@contextmanager
def _make_scratch_workspace() -> Iterator[Workspace]:
    """Give a temporary workspace with a cache of its own, so that every page is read again."""
    usual = os.environ.get(FOLDER_VARIABLE, "")
    with scratch_folder() as folder:
        os.environ[FOLDER_VARIABLE] = str(folder / "cache")
        try:
            yield Workspace(folder)
        finally:
            os.environ[FOLDER_VARIABLE] = usual


def _copy_inputs(
    recipe: Recipe, scratch: Workspace, home: Workspace, places: Sequence[Path], labels: dict[str, str]
) -> list[AbsentFile]:
    for path, content in recipe.specs.items():
        write_whole(scratch.root / path, content)
    wanted = {name: f"raw/{name}/catalogue.toml" for name in labels}
    absent = [AbsentFile(name, path, "") for name, path in wanted.items() if path not in recipe.specs]
    hash_of = cache(_try_hash)
    for path, sha256 in recipe.documents.items():
        likely = (home.root / path, locate_template() / path)
        elsewhere = _list_files([*places, home.root / "raw", home.root / ".dvc" / "cache"], Path(path).suffix)
        if found := next((file for file in chain(likely, elsewhere) if hash_of(file) == sha256), None):
            (scratch.root / path).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(found, scratch.root / path)
        elif earlier := _find_earlier_transcript(likely, sha256):
            write_whole(scratch.root / path, earlier)
        else:
            absent.append(AbsentFile(path.split("/")[1], path, sha256))
    return absent


def _find_earlier_transcript(files: Sequence[Path], sha256: str) -> str | None:
    transcripts = (file for file in files if file.name == TRANSCRIPT_NAME and _try_hash(file))
    return next(filter(None, (find_prefix(file, sha256) for file in transcripts)), None)


def _list_files(places: Sequence[Path], suffix: str) -> Iterator[Path]:
    """Yield the files with this suffix, or with none, as in DVC's cache."""
    for place in places:
        if place.is_file():
            yield place
        yield from (path for path in place.rglob("*") if path.suffix.lower() in (suffix.lower(), ""))


def _try_hash(file: Path) -> str | None:
    with suppress(OSError, BeltdataError):
        return sha256_of(file) if file.is_file() else None
    return None


def _build_catalogue(edition: Edition, result: Rebuild) -> bool:
    edition.folder.mkdir(exist_ok=True)
    return all(_run(Stage(name, edition), result) for name in CATALOGUE_STAGES)


def _run(stage: Stage, result: Rebuild) -> bool:
    progress(f"{stage.address}: running")
    failures, scratch = stage.attempt().failures, f"{stage.subject.root}{os.sep}"
    result.failures += [replace(f, message=f.message.replace(scratch, ""), picture="") for f in failures]
    return not failures


def report_rebuild(name: str, result: Rebuild) -> Report:
    counts = Counter((finding.kind, finding.state) for finding in result.findings)
    kinds = sorted({kind for kind, _ in counts})
    states = [state for state in get_args(State) if any(counts[kind, state] for kind in kinds)]
    tally = ReportTable(("Kind", *states), [[kind, *(counts[kind, own] for own in states)] for kind in kinds])
    differences = [[each.name, difference] for each in result.findings for difference in each.differences]
    new = [[each.name, each.kind] for each in result.findings if each.state == "new"]
    sections: list[Section] = [
        ("Not at hand", [Paragraph(_describe_absence(file), "warn") for file in result.absent]),
        ("Failures", [Paragraph(failure.message, "bad") for failure in result.failures]),
        ("Differences", [ReportTable(("Resource", "Difference"), differences, brief_rows=BRIEF_ROWS)]),
        ("Rebuilt, but not in the release", [ReportTable(("Resource", "Kind"), new, brief_rows=BRIEF_ROWS)]),
    ]
    return Report(f"Rebuild of {name}", [_state_verdict(result), *_list_caveats(result), tally], sections)


def _state_verdict(result: Rebuild) -> Paragraph:
    states = Counter(finding.state for finding in result.findings)
    if states["differs"]:
        differing = counted(states["differs"], "resource")
        return Paragraph(f"It is not the same: {differing} came out otherwise.", "bad")
    if not states["same"]:
        return Paragraph("Nothing could be checked.", "bad")
    if states["not checked"]:
        return Paragraph("Only a part could be checked. There, every value and curve is the same.", "warn")
    if result.failures:
        return Paragraph("Every value and curve is the same, but they fail validation.", "bad")
    if result.is_identical:
        return Paragraph("It is the same, byte for byte.", "good")
    return Paragraph("Every value and curve of the release is the same, though its bytes are not.", "good")


def _list_caveats(result: Rebuild) -> Iterator[Paragraph]:
    if result.built_with is None:
        yield Paragraph(
            "This release records its documents, but not its specs or its code, so today's specs and hints "
            "stood in. A difference may come from them."
        )
    elif result.built_with.get("sha256") != hash_code():
        yield Paragraph(f"It was built by other code than this: beltdata {result.built_with.get('version')}.")


def _describe_absence(file: AbsentFile) -> str:
    cause = f"there is no {file.path}. Run this in the release's workspace."
    if file.sha256:
        cause = f"its document {file.path} (SHA-256 {file.sha256}) is not at hand. "
        cause += "Fetch it with `dvc pull`, or from git's history, or give a copy with --documents."
    return f"{file.catalogue} is not checked: {cause}"
