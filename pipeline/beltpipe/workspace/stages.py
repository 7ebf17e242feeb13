"""Name and run the stages that `dvc.yaml` wires. Each is imported only when it runs."""

from dataclasses import dataclass
from importlib import import_module
from types import ModuleType
from typing import NamedTuple

from beltdata.errors import BeltdataError
from beltpipe.failures import Failure, StageFailedError
from beltpipe.paths import Edition, Workspace

CATALOGUE_STAGES = ("extract", "digitise", "fit")
BUNDLE_STAGES = ("assemble", "validate", "report")


class Attempt(NamedTuple):
    remarks: list[str]
    failures: list[Failure]
    status: int


@dataclass(frozen=True)
class Stage:
    name: str
    subject: Edition | Workspace

    @property
    def address(self) -> str:
        """Its name in DVC."""
        return f"{self.name}@{self.subject.catalogue}" if isinstance(self.subject, Edition) else self.name

    def load(self) -> ModuleType:
        return import_module(f"beltpipe.stages.{self.name}.stage")

    def run(self) -> list[str]:
        """Write the stage's outputs, and return its remarks. Raises `StageFailedError`."""
        try:
            remarks: list[str] = self.load().run(self.subject)
        except StageFailedError as error:
            if not isinstance(self.subject, Edition):
                raise
            from beltpipe.failure_crops import add_crops

            raise StageFailedError(add_crops(Workspace(self.subject.root), error.failures)) from None
        return remarks

    def attempt(self) -> Attempt:
        """Run the stage, and return what stopped it as failures instead of raising."""
        try:
            return Attempt(self.run(), [], 0)
        except StageFailedError as error:
            return Attempt([], list(error.failures), error.exit_status)
        except BeltdataError as error:
            if isinstance(self.subject, Edition):
                return Attempt([], [Failure.of(self.subject, "", self.name, str(error))], error.exit_status)
            return Attempt([], [Failure(self.name, str(error))], error.exit_status)
