"""Writing a file whole or not at all."""

import os
from contextlib import suppress


def write_whole(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Replace `path` in one step. Text is written as UTF-8 with its line ends as given."""
    target = os.fspath(path)
    os.makedirs(os.path.dirname(target) or ".", exist_ok=True)
    partial = f"{target}.{os.getpid()}.partial"
    try:
        with open(partial, "wb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
        os.replace(partial, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, target) from None
    finally:
        with suppress(OSError):
            os.unlink(partial)
