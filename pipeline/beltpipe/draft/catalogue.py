"""A whole catalogue drafted from its PDF, and proved in a scratch folder by the build's own readers."""

import shutil
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

from beltdata.console import progress
from beltdata.errors import InputError
from beltdata.text.files import write_whole
from beltpipe.draft import writing
from beltpipe.draft.figures import (
    DraftedFigure,
    chart_left_out,
    charts_of,
    fault_of,
    place_figures,
    propose_figures,
    why_unusable,
)
from beltpipe.draft.identity import UNKNOWN_MAKER, identity, trade_marks
from beltpipe.draft.kinds import decimal_mark_of
from beltpipe.draft.markings import markings
from beltpipe.draft.printed import Undrafted, printed_tables
from beltpipe.draft.tables import DraftedTable, TableDrafter, named
from beltpipe.draft.trial import blamed, misreadings
from beltpipe.folders import scratch_folder
from beltpipe.page import boxes
from beltpipe.page.document import open_document
from beltpipe.page.pdf import check_file, is_pdf
from beltpipe.paths import Edition
from beltpipe.specs.edition import CatalogueSpec, load_catalogue
from beltpipe.stages.extract.edition_reader import EditionReader
from beltpipe.stages.extract.sources.document import Block, quoted
from beltpipe.stages.extract.sources.pdf import PdfSource
from beltpipe.tables.reader import checked_pages


@dataclass
class Draft:
    catalogue: CatalogueSpec
    tables: dict[str, DraftedTable] = field(default_factory=dict)
    figures: dict[str, DraftedFigure] = field(default_factory=dict)
    undrafted: list[Undrafted] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)  # what a person must look at
    written: list[Path] = field(default_factory=list)


def draft_catalogue(edition: Edition, file: Path, wanted: Sequence[int] | None) -> Draft:
    """Writes the specs of `edition`'s catalogue, unless nothing could be drafted."""
    _check(edition, file)
    pages, source = checked_pages(file, wanted), PdfSource(file)
    blocks = source.blocks_on(pages)
    has_identity = (edition.specs / "catalogue.toml").exists()
    draft = Draft(load_catalogue(edition) if has_identity else identity(file, decimal_mark_in(blocks)))
    with scratch_folder() as folder:
        scratch = replace(edition, root=folder)
        scratch.folder.mkdir(parents=True)
        shutil.copyfile(file, scratch.pdf)
        _draft_tables(draft, source, blocks, scratch)
        _draft_figures(draft, pages, blocks, scratch)
    draft.undrafted += [Undrafted("table", *_unread(problem)) for problem in source.problems()]
    draft.undrafted = sorted(
        (left for left in draft.undrafted if left.page in pages and not _is_covered(left, draft)),
        key=lambda left: left.page,
    )
    if draft.tables or draft.figures:
        draft.cautions = [
            *(() if has_identity else _identity_cautions(draft, edition)),
            *_lost_markings(draft, file),
        ]
        draft.written = _write(draft, edition, open_document(file).sha256)
    return draft


def _identity_cautions(draft: Draft, edition: Edition) -> list[str]:
    maker, title = draft.catalogue.maker, draft.catalogue.title
    named = "No maker was found" if maker == UNKNOWN_MAKER else f'The maker is taken to be "{maker}"'
    file = edition.shown(edition.specs / "catalogue.toml")
    return [f'{named}, and the title is taken to be "{title}". Every result cites both: see {file}.']


def _lost_markings(draft: Draft, file: Path) -> list[str]:
    return [
        f"{name} does not keep {marking} ({writing.page_list(pages)}). If that is a caution, make it a check."
        for name, table in draft.tables.items()
        for marking, pages in markings(file, table).items()
    ]


def decimal_mark_in(blocks: Sequence[Block]) -> Literal[",", "."]:
    cells = (cell.text for block in blocks if len(block.rows) > 1 for row in block.rows for cell in row)
    return "," if decimal_mark_of(cells) == "," else "."


def _check(edition: Edition, file: Path) -> None:
    check_file(file)
    if not is_pdf(file):
        raise InputError(
            f"{file} is no PDF, and only a PDF can be drafted. docs/specs.md says how to write specs."
        )
    if edition.specs.is_file():
        raise InputError(f"{edition.shown(edition.specs)} is a file. Choose another name for the catalogue.")
    if held := [path for name in ("tables.toml", "curves.toml") if (path := edition.specs / name).exists()]:
        raise InputError(
            f"{edition.shown(held[0])} exists, and draft never writes over a spec. Choose another name for "
            f"the catalogue, or print one table's spec with: beltpipe tables FILE --pages N --suggest-spec"
        )


def _draft_tables(draft: Draft, source: PdfSource, blocks: Sequence[Block], scratch: Edition) -> None:
    printed, unlaid = printed_tables(blocks)
    progress(f"Trying specs for {len(printed)} printed tables")
    drafter = TableDrafter(source, printed, draft.catalogue.decimal_mark, unlaid)
    draft.tables = named(drafter.drafts(printed), trade_marks(scratch.pdf))
    # One spec's first words end the tables of another, so they must also hold together.
    while faults := _faults_together(draft, scratch):
        name = min(faults, key=lambda name: len(draft.tables[name].records))
        drafter.leave_out(dict.fromkeys(draft.tables.pop(name).proposal.members, faults[name]))
    draft.undrafted += drafter.undrafted
    draft.undrafted += [
        Undrafted("row", member.page, None, f"the row {quoted([label])}", "it is unlike the rest")
        for table in draft.tables.values()
        for member in table.proposal.members
        for label in member.layout.asides
    ]


def _faults_together(draft: Draft, scratch: Edition) -> dict[str, str]:
    _write_scratch(draft, scratch)
    reading, found = EditionReader(scratch), {}
    for name, table in draft.tables.items():
        reader = reading.table_reader(name)
        faults = blamed(reader.read(), table.proposal.members) or misreadings(
            table.proposal, reader, reader.parts
        )
        if faults or len(reader.records) != len(table.records):
            found[name] = "its first words do not tell it from another table"
    return found


def _draft_figures(draft: Draft, pages: Sequence[int], blocks: Sequence[Block], scratch: Edition) -> None:
    progress("Looking for charts")
    charts, unread = charts_of(scratch.pdf, pages, blocks)
    draft.undrafted += [
        *unread,
        *(chart_left_out(chart, why) for chart in charts if (why := why_unusable(chart))),
    ]
    draft.figures = propose_figures(
        [c for c in charts if not why_unusable(c)], trade_marks(scratch.pdf), draft.tables
    )
    while draft.figures:
        for figure in draft.figures.values():
            figure.hint.clear()
        _write_scratch(draft, scratch)
        place_figures(scratch, draft.figures, charts)
        _write_scratch(draft, scratch)
        faults = {
            name: why for name, figure in draft.figures.items() if (why := fault_of(scratch, name, figure))
        }
        draft.undrafted += [
            chart_left_out(draft.figures.pop(name).chart, why) for name, why in faults.items()
        ]
        if not faults:
            return


def _unread(problem: str) -> tuple[int, None, str, str]:
    _, page, cause = problem.split(" ", 2)
    return int(page), None, "the page", f"it {cause.rstrip('.')}"


def _is_covered(left: Undrafted, draft: Draft) -> bool:
    """What is no table by itself may be the rest of one, or the lettering of a chart."""
    read = [
        piece[1:] for table in draft.tables.values() for part in table.parts for piece in part.part.pieces
    ]
    read += [(figure.chart.page, figure.chart.bbox) for figure in draft.figures.values()]
    own = left.bbox
    return own is not None and any(
        page == left.page and bbox and boxes.area(boxes.intersection(own, bbox)) > 0.8 * boxes.area(own)
        for page, bbox in read
    )


def _specs(draft: Draft, edition: Edition) -> dict[Path, str]:
    return {
        edition.specs / "tables.toml": writing.tables_toml(draft.tables),
        edition.specs / "curves.toml": writing.curves_toml(draft.figures),
        edition.specs / "catalogue.toml": writing.catalogue_toml(draft.catalogue),
    }


def _write_scratch(draft: Draft, scratch: Edition) -> None:
    hints = {scratch.hints: writing.hints_toml(draft.tables, draft.figures)}
    for path, text in (_specs(draft, scratch) | hints).items():
        write_whole(path, text)


def _write(draft: Draft, edition: Edition, sha256: str) -> list[Path]:
    """All of the files or none. One that is there already stays as it is."""
    files = {
        edition.rules: writing.rules_toml(draft.tables),
        edition.drafted_hints(sha256): writing.hints_toml(draft.tables, draft.figures),
    } | _specs(draft, edition)
    new = {path: text for path, text in files.items() if text and not path.exists()}
    try:
        for path, text in new.items():
            write_whole(path, text)
    except BaseException:
        for path in new:
            path.unlink(missing_ok=True)
        raise
    return list(new)[::-1]
