"""Running the stale stages.

DVC decides what is stale and records what ran, but the stages run in this process: `dvc repro` would
pay for the imports in each, delete outputs before a stage that may fail, and stop at the first failure.
"""

import time
from dataclasses import dataclass, field

from beltdata.console import progress
from beltdata.errors import BeltdataError, InputError
from beltdata.files import write_whole
from beltpipe.failures import Failure, StageFailedError
from beltpipe.paths import Edition, Workspace
from beltpipe.specs.editions import catalogues, current_editions, current_labels, save_labels
from beltpipe.workspace import code_stamp
from beltpipe.workspace.locking import exclusive
from beltpipe.workspace.stages import Stage
from beltpipe.workspace.state import all_stages, equal_release
from beltpipe.workspace.tracker import Tracker, tracking

_OPTIONAL_SPECS = ("tables.toml", "constants.toml", "curves.toml")


@dataclass
class Build:
    failures: list[Failure] = field(default_factory=list)
    status: int = 0
    remarks: list[str] = field(default_factory=list)
    seconds: dict[str, float] = field(default_factory=dict)  # of each stage that ran
    failed: list[Stage] = field(default_factory=list)
    release: str | None = None

    @property
    def has_candidate(self) -> bool:
        return all(stage.name in ("validate", "report") for stage in self.failed)

    @property
    def has_report(self) -> bool:
        return self.has_candidate and self.status != InputError.exit_status

    def blocks(self, stage: Stage) -> bool:
        """Other catalogues go on after a failure, so that all are told at once; so does the report."""
        if isinstance(stage.subject, Edition):
            return any(failed.subject == stage.subject for failed in self.failed)
        return not self.has_report


def build(workspace: Workspace, force: bool = False) -> Build:
    result = Build()
    # A fresh clone has the outputs and their lock, but only a run here shows that they follow from raw/.
    first_run = workspace.root / "build" / "has-run"
    with exclusive(workspace):
        _prepare(workspace)
        force = force or not first_run.exists()
        with tracking(workspace) as tracker:
            tracker.suit_dvc_command()
            result.remarks += _check_editions(workspace, tracker)
            _run_stages(all_stages(workspace), tracker, result, force)
        if result.has_candidate:
            first_run.touch()
        if not result.failures:
            result.release = equal_release(workspace)
    return result


def _prepare(workspace: Workspace) -> None:
    """DVC wants every dependency to exist, and reads only plain UTF-8."""
    if not current_labels(workspace):
        raise InputError("raw/editions.toml names no edition. Add one with `beltpipe new-edition`.")
    save_labels(workspace, current_labels(workspace))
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
    for name in ("examples", "rules"):
        (workspace.root / "validation" / name).mkdir(exist_ok=True)


def _check_editions(workspace: Workspace, tracker: Tracker) -> list[str]:
    for edition in current_editions(workspace):
        if edition.pdf.is_file() and not edition.pdf.with_suffix(".pdf.dvc").exists():
            tracker.track(edition.pdf)
    idle = set(catalogues(workspace)) - set(current_labels(workspace))
    remarks = [
        f"{name} has no edition yet and is left out. See `beltpipe new-edition`." for name in sorted(idle)
    ]
    for remark in remarks:
        progress(remark)
    return remarks


def _run_stages(stages: list[Stage], tracker: Tracker, result: Build, force: bool) -> None:
    for number, stage in enumerate(stages, 1):
        title = f"[{number:2}/{len(stages)}] {stage.address}"
        if result.blocks(stage):
            progress(f"{title}: not run")
        elif not (force or tracker.is_stale(stage.address)):
            progress(f"{title}: up to date")
        else:
            progress(f"{title}: running")
            _run(stage, tracker, result)


def _run(stage: Stage, tracker: Tracker, result: Build) -> None:
    started = time.perf_counter()
    try:
        remarks = stage.run()
    except BeltdataError as error:
        failures = (
            error.failures if isinstance(error, StageFailedError) else [Failure(stage.name, str(error))]
        )
        result.failures += failures
        result.status = max(result.status, error.exit_status)
        result.failed.append(stage)
        progress("        failed")
        return
    finally:
        result.seconds[stage.address] = round(time.perf_counter() - started, 3)
    for remark in remarks:
        progress(f"        {remark}")
        result.remarks.append(f"{stage.address}: {remark}")
    tracker.record(stage.address)
