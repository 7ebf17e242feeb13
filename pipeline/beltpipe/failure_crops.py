"""Crop the place on the page where each failure lies, and save it under `reports/pictures/`."""

from collections.abc import Iterable
from dataclasses import replace

from beltdata.errors import InputError
from beltdata.text.files import write_whole
from beltpipe.failures import Failure
from beltpipe.paths import Workspace
from beltpipe.specs.phrases import slugify

_MAX_PICTURES = 40


def add_crops(workspace: Workspace, failures: Iterable[Failure]) -> list[Failure]:
    return [
        _add_crop(workspace, failure) if number < _MAX_PICTURES else failure
        for number, failure in enumerate(failures)
    ]


def _add_crop(workspace: Workspace, failure: Failure) -> Failure:
    pdf = workspace.edition(failure.catalogue, failure.edition).pdf
    if not (failure.page and failure.bbox and pdf.is_file()):
        return failure
    from beltpipe.page.crop import crop_page

    place = failure.resource or f"{failure.catalogue} page {failure.page} {failure.bbox}"
    words = f"{place} {failure.key} {failure.column}".replace("_", " ")
    picture = f"reports/pictures/{slugify(words)[:120]}.png"
    try:
        write_whole(workspace.root / picture, crop_page(pdf, failure.page, failure.bbox))
    except InputError:  # a place that was typed by hand may lie on no page
        return failure
    return replace(failure, picture=picture)
