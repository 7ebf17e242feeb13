"""Crop the page that a number came from, if the workspace holds the PDF with the recorded hash."""

import hashlib

from beltdata.text.files import write_whole
from beltpipe.page import cache
from beltpipe.paths import PDF_NAME, Workspace
from beltpipe.views.contents import Record
from beltpipe.views.spelling import shorten_hash


def add_picture(traced: Record, workspace: Workspace | None) -> None:
    """Set `picture` to the path of a new PNG, or `no_picture` to why there is none."""
    source = traced["source"]
    traced["picture"] = None
    if not (source.get("page") and source.get("bbox")):
        return
    if workspace is None:
        traced["no_picture"] = "run this in the workspace that holds the PDF"
        return
    pdfs = sorted(workspace.root.glob(f"raw/*/*/{PDF_NAME}"))
    pdfs = [pdf for pdf in pdfs if pdf.parts[-3] == source["catalogue"]]
    pdf = next((pdf for pdf in pdfs if cache.sha256_of(pdf) == source.get("sha256")), None)
    if pdf is None:
        is_there = any(pdf.parent.name == source["edition"] for pdf in pdfs)
        cause = "its hash differs from the one that the bundle records" if is_there else "it is not here"
        traced["no_picture"] = f"the PDF is not shown, since {cause}. Get it with `dvc pull`"
        return
    from beltpipe.page.crop import crop_page

    png = crop_page(pdf, source["page"], source["bbox"], source.get("positions", ()))
    folder = workspace.reports if workspace.is_writable() else cache.folder()
    path = folder / "trace" / f"page-{source['page']:d}-{shorten_hash(hashlib.sha256(png).hexdigest())}.png"
    try:
        write_whole(path, png)
        traced["picture"] = str(path)
    except OSError as error:
        traced["no_picture"] = (
            f"it cannot be saved in {folder} ({error.strerror}). Set {cache.FOLDER_VARIABLE}"
        )
