"""Puts the releases, and the files that `beltpipe init` copies, into the wheel."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class DataHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":  # such an install reads the checkout itself
            return
        root = Path(self.root)
        listed = (root / "pipeline/beltpipe/workspace/template.txt").read_text(encoding="utf-8").split()
        # A path can be forced into the wheel once, so the register's second copy goes by its folder.
        build_data["force_include"][str(root / "validation/limits")] = "beltdata/validation/limits"
        for package, patterns in (("beltpipe/template", listed), ("beltdata", ["releases/[0-9]*/**/*"])):
            for path in (path for pattern in patterns for path in root.glob(pattern) if path.is_file()):
                build_data["force_include"][str(path)] = f"{package}/{path.relative_to(root).as_posix()}"
