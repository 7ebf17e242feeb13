"""All that the pipeline asks of DVC: what is stale, recording a stage, and tracking a document."""

import logging
import os
from collections.abc import Iterator
from contextlib import chdir, contextmanager, suppress
from pathlib import Path
from typing import Any

from beltdata.errors import InputError
from beltpipe.workspace import Workspace

# Git is left to the user, so a downloaded archive or a folder in another repository works the same.
_CONFIG = {"core": {"no_scm": True, "analytics": False, "check_update": False}}


class Tracker:
    def __init__(self, repo: Any, root: Path) -> None:
        self._repo = repo
        self._root = root

    def stale(self, *addresses: str) -> list[str]:
        """Those stages whose inputs or outputs differ from `dvc.lock`."""
        changed = self._repo.status(targets=list(addresses))
        return [address for address in addresses if address in changed]

    def record(self, address: str) -> None:
        self._repo.commit(address, force=True)

    def track(self, document: Path) -> None:
        self._repo.add(str(document))

    def suit_dvc_command(self) -> None:
        """Let the user's own `dvc` work here, which outside git it does only when told so."""
        outside_git = not (self._root / ".git").exists()
        if outside_git != self._repo.config.read("local").get("core", {}).get("no_scm", False):
            with self._repo.config.edit("local") as config:
                config["core"].pop("no_scm", None)
                config["core"].update({"no_scm": True} if outside_git else {})


@contextmanager
def tracking(workspace: Workspace) -> Iterator[Tracker]:
    os.environ["DVC_NO_ANALYTICS"] = "1"
    from dvc.exceptions import DvcException
    from dvc.repo import Repo

    logging.getLogger("dvc").setLevel(logging.CRITICAL)
    (workspace.root / ".dvc").mkdir(exist_ok=True)
    _drop_broken_lock(workspace.root / "dvc.lock")
    try:
        with chdir(workspace.root), Repo(str(workspace.root), config=_CONFIG) as repo:
            yield Tracker(repo, workspace.root)
    except DvcException as error:
        cause = f"{error}: {error.__cause__}" if error.__cause__ else str(error)
        raise InputError(f"{workspace.root}: DVC stopped: {cause}") from None


def _drop_broken_lock(lock: Path) -> None:
    """DVC rewrites its lock in place, so a kill or a full disk can cut it short. It is only a record."""
    from dvc.dvcfile import Lockfile
    from dvc.exceptions import DvcException
    from dvc.utils.serialize import load_yaml

    with suppress(FileNotFoundError):
        try:
            Lockfile.validate(load_yaml(str(lock)))
        except (DvcException, UnicodeError, AttributeError, TypeError):
            lock.unlink()
