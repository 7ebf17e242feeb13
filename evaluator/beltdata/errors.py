"""The errors that users see. Each message names the file, the place and the cure."""


class BeltdataError(Exception):
    """Base of every expected error; the commands print it without a traceback."""

    exit_status = 2


class InputError(BeltdataError, ValueError):
    """Bad input or usage. `field` names the input at fault, or the first of several; else it is None."""

    def __init__(self, *message: object, field: str | None = None) -> None:
        super().__init__(*message)
        self.field = field


class CheckError(BeltdataError):
    """The data or the design fails a check."""

    exit_status = 1


class BundleError(CheckError):
    """A bundle's file has changed, is absent or is malformed."""


class MergeConflictError(BundleError):
    """Git merged two releases that have the same version."""


class NoValueError(InputError):
    """The catalogue gives no value for what was asked."""


class OutOfRangeError(NoValueError):
    """Beyond a curve's domain or a table's ranges, or in a gap between them."""


class ConsultError(OutOfRangeError):
    """The maker asks to be consulted here."""


class MissingDataError(NoValueError):
    """The catalogue has this, but the bundle does not. The message says how to supply it."""
