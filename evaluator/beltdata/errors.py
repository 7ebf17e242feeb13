"""The errors that users see. Each message names the file, the place and the cure."""


class BeltdataError(Exception):
    """Base of every expected error; the commands print it without a traceback."""

    exit_status = 2


class InputError(BeltdataError, ValueError):
    """Bad input or usage."""


class CheckError(BeltdataError):
    """The data or the design fails a check."""

    exit_status = 1
