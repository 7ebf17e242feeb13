"""Make a new workspace from the files that the wheel ships."""

import shutil
from collections.abc import Iterator
from pathlib import Path

import beltdata
import beltpipe
from beltdata.errors import InputError
from beltpipe.paths import Workspace

_PACKAGE = Path(beltpipe.__path__[0])


def locate_template() -> Path:
    """Return the folder of those files. In an editable install it is the checkout."""
    return _PACKAGE / "template" if (_PACKAGE / "template").is_dir() else _PACKAGE.parents[1]


def _list_shipped(empty: bool) -> Iterator[tuple[Path, Path]]:
    """Yield each file to copy, and its path in a workspace."""
    template = locate_template()
    is_wheel = template.parent == _PACKAGE
    patterns = (_PACKAGE / "workspace" / "template.txt").read_text(encoding="utf-8").split()
    sets = [(template, pattern) for pattern in patterns]
    sets.append((Path(beltdata.__path__[0]) if is_wheel else template, "releases/[0-9]*/**/*"))
    for root, pattern in sets:
        if not (empty and pattern.startswith(("raw/", "validation/", "releases/"))):
            yield from ((path, path.relative_to(root)) for path in root.glob(pattern) if path.is_file())


def make_workspace(folder: Path, empty: bool = False) -> Workspace:
    """Fill a new or empty folder. With `empty`, it gets no catalogues and no releases."""
    files = list(_list_shipped(empty))
    if folder.exists() and (not folder.is_dir() or any(path.name != ".git" for path in folder.iterdir())):
        raise InputError(f"{folder} exists and is not an empty folder. Name a new or an empty one.")
    made = [folder / name for name in {"raw", "validation", "releases", *(to.parts[0] for _, to in files)}]
    try:
        for name in ("raw", "validation", "releases"):
            (folder / name).mkdir(parents=True)
        # dvc.yaml marks a workspace, so it comes last.
        for source, target in sorted(files, key=lambda pair: pair[1].name == "dvc.yaml"):
            (folder / target).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, folder / target)
    except BaseException:
        for path in filter(Path.exists, made):
            shutil.rmtree(path) if path.is_dir() else path.unlink()
        raise
    return Workspace(folder.resolve())
