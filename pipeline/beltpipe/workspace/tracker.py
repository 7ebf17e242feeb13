"""Ask DVC which stages are stale, record those that ran, and track documents."""

import json
import logging
import os
from collections.abc import Iterator
from contextlib import chdir, contextmanager, suppress
from functools import cached_property, partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from beltdata.errors import InputError
from beltpipe.paths import PDF_NAME, Workspace

# Git is left to the user, so a downloaded archive or a folder in another repository works the same.
_CONFIG = {"core": {"no_scm": True, "analytics": False, "check_update": False}}


class Tracker:
    """An open DVC repository. Get one from `open_tracker`."""

    def __init__(self, repo: Any, root: Path) -> None:
        self._repo = repo
        self._root = root
        self._ran: list[Any] = []

    @cached_property
    def _stages(self) -> dict[str, Any]:
        """Loaded once: DVC's `status` and `commit` would parse the lock file again for each stage."""
        from dvc.exceptions import DvcException

        load = partial(self._repo.stage.load_all, str(self._root / "dvc.yaml"))
        try:
            stages = load()
        except DvcException:
            if not _drop_broken_lock(self._root / "dvc.lock"):
                raise
            stages = load()
        return {stage.name: stage for stage in stages}

    def _stage(self, address: str) -> Any:
        if address not in self._stages:
            cure = "Copy it from a new workspace."
            raise InputError(f"{self._root / 'dvc.yaml'} has no stage {address}. {cure}")
        return self._stages[address]

    def is_stale(self, address: str) -> bool:
        """Tell whether a stage's inputs or outputs differ from `dvc.lock`."""
        # `changed` would rewrite a file of DVC's in place each time, which a kill can leave unreadable.
        return any(self._stage(address).changed_entries())

    def note_inputs(self, address: str) -> None:
        """Hash a stage's inputs before it runs, so that a file edited meanwhile leaves it stale."""
        self._stage(address).save_deps()

    def record(self, address: str) -> None:
        self._stage(address).save_outs()
        self._ran.append(self._stage(address))

    def write_lock(self) -> None:
        if self._ran:
            self._ran[0].dvcfile.dump_stages(self._ran, update_pipeline=False)

    def track(self, document: Path) -> None:
        """Copy a document to DVC's cache, and write its pointer."""
        _drop_broken_lock(self._root / "dvc.lock")
        # To relink, DVC would move the document away for a moment, and a kill then would lose it.
        self._repo.add(str(document), relink=False)

    def configure_scm(self) -> None:
        """Let the user's own `dvc` work here, which outside git it does only when told so."""
        outside_git = not (self._root / ".git").exists()
        if outside_git != self._repo.config.read("local").get("core", {}).get("no_scm", False):
            with self._repo.config.edit("local") as config:
                config["core"].pop("no_scm", None)
                config["core"].update({"no_scm": True} if outside_git else {})


@contextmanager
def open_tracker(workspace: Workspace, is_read_only: bool = False) -> Iterator[Tracker]:
    """Open and lock the workspace's DVC repository. If it `is_read_only`, only `is_stale` may be used."""
    os.environ["DVC_NO_ANALYTICS"] = "1"
    from dvc.exceptions import DvcException
    from dvc.repo import lock_repo
    from tqdm import tqdm

    # DVC's progress bars would leave a thread running, beside which workers cannot be forked.
    tqdm.monitor_interval = 0
    logging.getLogger("dvc").setLevel(logging.CRITICAL)
    try:
        with chdir(workspace.root), _open_repo(workspace.root, is_read_only) as repo, lock_repo(repo):
            if not is_read_only:
                _drop_torn_files(workspace.root)
            tracker = Tracker(repo, workspace.root)
            yield tracker
            tracker.write_lock()
    except DvcException as error:
        cause = f"{error}: {error.__cause__}" if error.__cause__ else str(error)
        raise InputError(f"{workspace.root}: DVC stopped: {cause}") from None


@contextmanager
def _open_repo(root: Path, is_read_only: bool) -> Iterator[Any]:
    """Open the repository. DVC always writes in `.dvc`, so a read-only workspace gets a temporary one."""
    from dvc.repo import Repo

    if not is_read_only:
        (root / ".dvc").mkdir(exist_ok=True)
        with Repo(str(root), config=_CONFIG) as repo:
            yield repo
        return
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        config = {"core": _CONFIG["core"] | {"site_cache_dir": folder}}
        with type("Repo", (Repo,), {"DVC_DIR": folder})(str(root), config=config) as repo:
            yield repo


def _drop_torn_files(root: Path) -> None:
    """Delete what a kill has left half written: DVC writes these files in place, and can make them anew."""
    with suppress(FileNotFoundError):
        try:
            json.loads((rwlock := root / ".dvc" / "tmp" / "rwlock").read_bytes())
        except ValueError:
            rwlock.unlink()
    for pointer in root.glob(f"raw/*/*/{PDF_NAME}.dvc"):
        if not pointer.stat().st_size and pointer.with_name(PDF_NAME).is_file():
            pointer.unlink()


def _drop_broken_lock(lock: Path) -> bool:
    """Delete `dvc.lock` if a merge, a kill or a full disk has spoilt it. Return True if so."""
    from dvc.dvcfile import Lockfile
    from dvc.exceptions import DvcException
    from dvc.utils.serialize import load_yaml

    try:
        Lockfile.validate(load_yaml(str(lock)))
    except FileNotFoundError:
        return False
    except (DvcException, UnicodeError, AttributeError, TypeError):
        lock.unlink()
        return True
    return False
