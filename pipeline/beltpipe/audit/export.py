"""Write a bundle as a reproducible zip: the same bytes wherever and whenever it is made."""

import io
import stat
import zipfile

from beltdata import Bundle
from beltdata.reader.bundle import RELEASE
from beltdata.reader.storage import open_store
from beltpipe.specs.recipe import read_recipe

EARLIEST_ZIP_TIME = (1980, 1, 1, 0, 0, 0)
UNIX = 3
_RELEASE_FILES = (RELEASE, "NOTES.md", ".gitattributes")


def zip_bundle(bundle: Bundle) -> bytes:
    """Return a zip of the bundle's verified files and of those that a release adds, and no others."""
    bundle.verify()
    files, store = bundle.files(), open_store(bundle.location)
    for name in _RELEASE_FILES:
        if (content := store.read(name)) is not None:
            files[name] = content.replace(b"\r\n", b"\n")
    if recipe := read_recipe(bundle):
        files |= recipe.files()
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as writer:
        for name in sorted(files):
            entry = zipfile.ZipInfo(name, EARLIEST_ZIP_TIME)
            entry.create_system, entry.external_attr = UNIX, (stat.S_IFREG | 0o644) << 16
            # Stored, since builds of zlib compress differently.
            writer.writestr(entry, files[name], zipfile.ZIP_STORED)
    return archive.getvalue()
