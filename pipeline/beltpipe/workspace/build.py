"""Run a workspace's stale stages, in order.

DVC decides what is stale and records what ran, but the stages run in this process: `dvc repro` would
pay for the imports in each, delete outputs before a stage that may fail, and stop at the first failure.
"""

import sys
import time
from collections.abc import Callable
from contextlib import closing, nullcontext
from dataclasses import dataclass, field

from beltdata.console import progress
from beltdata.errors import CheckError, InputError
from beltdata.text.files import write_whole
from beltpipe.failures import Failure
from beltpipe.page.workers import Standby
from beltpipe.paths import Edition, Workspace
from beltpipe.specs.edition import carried_from
from beltpipe.specs.editions import catalogues, current_editions, current_labels, save_labels
from beltpipe.specs.extracted import read_validation
from beltpipe.workspace import code_stamp
from beltpipe.workspace.failure_groups import merge_failures
from beltpipe.workspace.inputs import check_file_names
from beltpipe.workspace.locking import lock_workspace
from beltpipe.workspace.releases import find_equal_release, read_digest, verify_releases
from beltpipe.workspace.stages import BUNDLE_STAGES, CATALOGUE_STAGES, Attempt, Stage
from beltpipe.workspace.tracker import Tracker, open_tracker
from beltpipe.workspace.wiring import WIRING_NAME, update_wiring

_OPTIONAL_SPECS = ("tables.toml", "constants.toml", "curves.toml")


@dataclass
class Build:
    failures: list[Failure] = field(default_factory=list)
    status: int = 0
    remarks: list[str] = field(default_factory=list)
    seconds: dict[str, float] = field(default_factory=dict)  # of each stage that ran
    failed: list[Stage] = field(default_factory=list)
    release: str | None = None
    is_upgrade: bool = False  # other code made the stored outputs

    @property
    def has_candidate(self) -> bool:
        return all(stage.name in ("validate", "report") for stage in self.failed)

    @property
    def has_report(self) -> bool:
        return self.has_candidate and self.status != InputError.exit_status

    def blocks(self, stage: Stage) -> bool:
        """Tell whether a failure keeps this stage from running. Other catalogues and the report go on."""
        if isinstance(stage.subject, Edition):
            return any(failed.subject == stage.subject for failed in self.failed)
        return not self.has_report


def build(workspace: Workspace, force: bool = False) -> Build:
    result = Build()
    # A fresh clone has the outputs and their lock, but only a run here shows that they follow from raw/.
    ran_here = workspace.root / "build" / "has-run"
    with lock_workspace(workspace):
        result.is_upgrade = not code_stamp.is_current(workspace)
        _prepare(workspace)
        proven = set(ran_here.read_text(encoding="utf-8").split()) if ran_here.exists() else set()
        with open_tracker(workspace) as tracker:
            tracker.configure_scm()
            result.remarks += _check_editions(workspace, tracker)
            _run_stages(workspace, tracker, result, set() if force else proven)
        proven = (proven | result.seconds.keys()) - {stage.address for stage in result.failed}
        write_whole(ran_here, "\n".join(sorted(proven)))
        _compare_with_releases(workspace, result)
    result.failures = merge_failures(result.failures)
    return result


def _prepare(workspace: Workspace) -> None:
    """Create absent specs and rewrite others: DVC wants every dependency to exist, and in plain UTF-8."""
    if not current_labels(workspace):
        raise InputError("raw/editions.toml names no edition. Add one with `beltpipe new-edition`.")
    save_labels(workspace, current_labels(workspace))
    check_file_names(current_editions(workspace))
    code_stamp.refresh(workspace)
    for edition in current_editions(workspace):
        if not edition.folder.is_dir():
            raise InputError(
                f"raw/editions.toml names {edition}, but {edition.shown(edition.folder)} does not exist. "
                f"See `beltpipe editions {edition.catalogue}`."
            )
        for path in (edition.errata, *(edition.specs / name for name in _OPTIONAL_SPECS)):
            if not path.exists():
                write_whole(path, "")
    for name in ("examples", "limits", "rules"):
        (workspace.root / "validation" / name).mkdir(exist_ok=True)
    if wiring := update_wiring(workspace):
        write_whole(workspace.root / WIRING_NAME, wiring)
        progress(f"Brought the stages' dependencies in {WIRING_NAME} up to date.")


def _check_editions(workspace: Workspace, tracker: Tracker) -> list[str]:
    idle = sorted(set(catalogues(workspace)) - set(current_labels(workspace)))
    remarks = [f"{name} has no edition yet and is left out. See `beltpipe new-edition`." for name in idle]
    used = [each for edition in current_editions(workspace) for each in (edition, *carried_from(edition))]
    for edition in used:
        if edition.pdf.is_file() and not edition.pointer.exists():
            tracker.track(edition.pdf)
            remarks.append(f"{edition.shown(edition.pdf)} is new: it is read from now on, and DVC tracks it.")
    for remark in remarks:
        progress(remark)
    return remarks


def _run_stages(workspace: Workspace, tracker: Tracker, result: Build, proven: set[str]) -> None:
    stages, gate = list_stages(workspace), Stage("validate", workspace)
    with closing(Standby(gate.load, gate.attempt)) as standby:
        for number, stage in enumerate(stages, 1):
            title = f"[{number:2}/{len(stages)}] {stage.address}"
            if result.blocks(stage):
                progress(f"{title}: not run")
            elif stage.address in proven and not tracker.is_stale(stage.address):
                progress(f"{title}: up to date")
            else:
                progress(f"{title}: running")
                # The gate's imports are a third of a short build. Once polars is here, a fork could hang.
                if stage.name in CATALOGUE_STAGES and "polars" not in sys.modules:
                    standby.get_ready()
                _run(stage, standby.run if stage == gate else stage.attempt, tracker, result)


def _run(stage: Stage, attempt: Callable[[], Attempt], tracker: Tracker, result: Build) -> None:
    started = time.perf_counter()
    tracker.note_inputs(stage.address)
    done = attempt()
    if done.status and result.is_upgrade and stage.name == "extract" and isinstance(stage.subject, Edition):
        from beltpipe.workspace.upgrade import pin_failed_tables

        if names := ", ".join(pin_failed_tables(stage.subject, done.failures)):
            tracker.note_inputs(stage.address)
            done = attempt()
            done.remarks.append(
                f"the words of these specs no longer find what they did, so edition.toml now says where "
                f"they were read before, with the same rows: {names}"
            )
    result.seconds[stage.address] = round(time.perf_counter() - started, 3)
    result.remarks += [f"{stage.address}: {remark}" for remark in done.remarks]
    for remark in done.remarks:
        progress(f"        {remark}")
    if done.status:
        result.failures += done.failures
        result.status = max(result.status, done.status)
        result.failed.append(stage)
        progress("        failed")
    else:
        tracker.record(stage.address)


def _compare_with_releases(workspace: Workspace, result: Build) -> None:
    """Find the release that the candidate equals, and verify it and the newest. `publish` verifies all."""
    equal = None if result.failures else find_equal_release(workspace)
    if faults := verify_releases(workspace, sorted({*workspace.versions()[-1:], *filter(None, [equal])})):
        result.failures += faults
        result.status = max(result.status, CheckError.exit_status)
    else:
        result.release = equal


def list_stages(workspace: Workspace) -> list[Stage]:
    """Return every stage, in an order in which they can run."""
    stages = [Stage(name, edition) for edition in current_editions(workspace) for name in CATALOGUE_STAGES]
    return stages + [Stage(name, workspace) for name in BUNDLE_STAGES]


def check_candidate(workspace: Workspace) -> list[str]:
    """Return the reasons why the candidate may not be published, if any."""
    digest = read_digest(workspace.candidate)
    if digest is None:
        return ["there is no candidate yet. Run `beltpipe build`."]
    if (verdict := read_validation(workspace, digest)) and not verdict["ok"]:  # with none, a stage is stale
        return ["the candidate failed validation. See reports/index.html, mend it, and run `beltpipe build`."]
    if not code_stamp.is_current(workspace):
        return ["the candidate is stale: the code has changed since it was built. Run `beltpipe build`."]
    if update_wiring(workspace):
        return ["the candidate is stale: dvc.yaml does not list all that it needs. Run `beltpipe build`."]
    is_read_only = not workspace.is_writable()
    with (
        nullcontext() if is_read_only else lock_workspace(workspace),
        open_tracker(workspace, is_read_only) as tracker,
    ):
        addresses = (stage.address for stage in list_stages(workspace) if stage.name != "report")
        stale = list(filter(tracker.is_stale, addresses))
    if stale:
        return [f"the candidate is stale: {', '.join(stale)} must run again. Run `beltpipe build`."]
    return []
