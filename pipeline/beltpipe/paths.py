"""The paths of a workspace's and an edition's files."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

from beltdata.errors import InputError

VERSION = re.compile(r"(0|[1-9][0-9]*)\.(0|[1-9][0-9]*)\.(0|[1-9][0-9]*)")
PDF_NAME = "catalogue.pdf"
TRANSCRIPT_NAME = "transcript.txt"


@dataclass(frozen=True)
class Edition:
    """One edition of one catalogue, with its specs and the folders that its stages write."""

    root: Path
    catalogue: str
    label: str

    @property
    def specs(self) -> Path:
        return self.root / "raw" / self.catalogue

    @property
    def folder(self) -> Path:
        return self.specs / self.label

    @property
    def pdf(self) -> Path:
        return self.folder / PDF_NAME

    @property
    def pointer(self) -> Path:
        """DVC's pointer file, which git holds in the PDF's place."""
        return self.folder / f"{PDF_NAME}.dvc"

    @property
    def transcript(self) -> Path:
        return self.folder / TRANSCRIPT_NAME

    @property
    def hints(self) -> Path:
        return self.folder / "edition.toml"

    @property
    def settled(self) -> Path:
        return self.folder / "settled.toml"

    @property
    def procedures(self) -> Path:
        return self.specs / "procedures.toml"

    @property
    def rules(self) -> Path:
        return self.root / "validation" / "rules" / f"{self.catalogue}.toml"

    @property
    def limits(self) -> Path:
        return self.root / "validation" / "limits" / f"{self.catalogue}.toml"

    @property
    def examples(self) -> Path:
        return self.root / "validation" / "examples" / f"{self.catalogue}.toml"

    def drafted_hints(self, sha256: str) -> Path:
        """Return the path of the hints that `draft` wrote for a document, before that had an edition."""
        return self.specs / f"hints-{sha256[:12]}.toml"

    @property
    def errata(self) -> Path:
        return self.root / "validation" / "errata" / f"{self.catalogue}.toml"

    @property
    def extracted(self) -> Path:
        return self.root / "digitised" / self.catalogue / "tables"

    @property
    def points(self) -> Path:
        return self.root / "digitised" / self.catalogue / "points"

    @property
    def curves(self) -> Path:
        return self.root / "curves" / self.catalogue

    def resource(self, short_name: str) -> str:
        """Return a table's, curve's or constant's full name, such as `eagle_pd.pulleys`."""
        return f"{self.catalogue.replace('-', '_')}.{short_name}"

    def shown(self, path: Path) -> str:
        """Format a path as messages give it: from the workspace's root."""
        return path.relative_to(self.root).as_posix()

    def __str__(self) -> str:
        return f"{self.catalogue} {self.label}"


@dataclass(frozen=True)
class Workspace:
    root: Path

    @classmethod
    def around(cls, folder: Path | None = None) -> "Workspace | None":
        """Find the workspace that holds `folder`, by default the current one."""
        start = (folder or Path.cwd()).resolve()
        for root in (start, *start.parents):
            if (root / "dvc.yaml").is_file() and (root / "raw").is_dir():
                return cls(root)
        return None

    @classmethod
    def current(cls) -> "Workspace":
        workspace = cls.around()
        if workspace is None:
            raise InputError(
                f"{Path.cwd()} is not in a workspace (a folder with dvc.yaml and raw/). "
                "Change to one, or make one with `beltpipe init DIR`."
            )
        return workspace

    @property
    def candidate(self) -> Path:
        return self.root / "build" / "candidate"

    @property
    def reports(self) -> Path:
        return self.root / "reports"

    @property
    def releases(self) -> Path:
        return self.root / "releases"

    def is_writable(self) -> bool:
        """False for a read-only copy, and for one whose working files belong to another user."""
        paths = (self.root / name for name in (".", "build", "build/lock", ".dvc/tmp", "reports"))
        return all(os.access(path, os.W_OK) for path in paths if path.exists())

    def versions(self) -> list[str]:
        """Return the released versions, oldest first."""
        names = [path.name for path in self.releases.glob("*") if VERSION.fullmatch(path.name)]
        return sorted(names, key=lambda name: tuple(map(int, name.split("."))))

    def edition(self, catalogue: str, label: str) -> Edition:
        return Edition(self.root, catalogue, label)
