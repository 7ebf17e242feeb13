"""The stages that `dvc.yaml` wires, by name. Each is imported only when it runs."""

from dataclasses import dataclass
from importlib import import_module

from beltdata.errors import BeltdataError
from beltpipe.failures import Failure, StageFailedError
from beltpipe.paths import Edition, Workspace

CATALOGUE_STAGES = ("extract", "digitise", "fit")
BUNDLE_STAGES = ("assemble", "validate", "report")


@dataclass(frozen=True)
class Stage:
    name: str
    subject: Edition | Workspace

    @property
    def address(self) -> str:
        """Its name in DVC."""
        return f"{self.name}@{self.subject.catalogue}" if isinstance(self.subject, Edition) else self.name

    def run(self) -> list[str]:
        """Write the stage's outputs, and return its remarks. Raises `StageFailedError`."""
        try:
            remarks: list[str] = import_module(f"beltpipe.stages.{self.name}.stage").run(self.subject)
        except StageFailedError as error:
            if not isinstance(self.subject, Edition):
                raise
            from beltpipe.spots import with_pictures

            raise StageFailedError(with_pictures(Workspace(self.subject.root), error.failures)) from None
        return remarks

    def failures_in(self, error: BeltdataError) -> list[Failure]:
        """Of an error that `run` raised."""
        if isinstance(error, StageFailedError):
            return list(error.failures)
        if isinstance(self.subject, Edition):
            return [Failure(self.name, str(error), self.subject.catalogue, edition=self.subject.label)]
        return [Failure(self.name, str(error))]
