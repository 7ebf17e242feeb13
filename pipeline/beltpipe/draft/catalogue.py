"""A whole catalogue drafted from its PDF, and proved in a scratch folder by the build's own readers."""

import shutil
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from beltdata.console import progress
from beltdata.errors import InputError
from beltdata.text.files import write_whole
from beltpipe.charts.model import Chart
from beltpipe.draft import figures, writing
from beltpipe.draft.accounting import Draft
from beltpipe.draft.column_types import detect_decimal_mark
from beltpipe.draft.identity import UNKNOWN_MAKER, find_trade_marks, guess_identity
from beltpipe.draft.markings import find_markings
from beltpipe.draft.printed import Undrafted, find_tables
from beltpipe.draft.tables import TableDrafter, name_tables
from beltpipe.draft.trial import find_misreadings
from beltpipe.folders import scratch_folder
from beltpipe.inventory import take_inventory
from beltpipe.page.document import open_document
from beltpipe.page.pdf import check_file, is_pdf
from beltpipe.paths import Edition
from beltpipe.specs.edition import load_catalogue
from beltpipe.stages.extract.edition_reader import EditionReader
from beltpipe.stages.extract.sources.document import quoted
from beltpipe.stages.extract.sources.pdf import PdfSource
from beltpipe.tables.reader import checked_pages


def draft_catalogue(edition: Edition, file: Path, wanted: Sequence[int] | None) -> Draft:
    """Write a spec for every table and chart on the wanted pages: proved, or else pending."""
    _check(edition, file)
    pages, source = checked_pages(file, wanted), PdfSource(file)
    blocks, items = source.blocks_on(pages), take_inventory(file, pages)
    has_identity = (identity := edition.specs / "catalogue.toml").exists()
    catalogue = load_catalogue(edition) if has_identity else guess_identity(file, detect_decimal_mark(blocks))
    draft = Draft(catalogue, find_trade_marks(file))
    printed, shapeless = find_tables(source, blocks)
    drafter = TableDrafter(source, printed, catalogue.decimal_mark)
    with scratch_folder() as folder:
        scratch = replace(edition, root=folder)
        scratch.folder.mkdir(parents=True)
        shutil.copyfile(file, scratch.pdf)
        _draft_tables(draft, drafter, scratch)
        progress("Looking for charts")
        charts, unread = figures.find_charts(scratch.pdf, pages, items)
        _draft_figures(draft, charts, scratch)
    draft.add_pending_tables(drafter, shapeless)
    draft.account_for(items, unread)
    for _, page, cause in (problem.split(" ", 2) for problem in source.problems()):
        draft.undrafted.append(Undrafted("table", int(page), None, "the page", f"it {cause.rstrip('.')}"))
    draft.undrafted = sorted((own for own in draft.undrafted if own.page in pages), key=lambda own: own.page)
    if not has_identity:
        maker, title = catalogue.maker, catalogue.title
        named = "No maker was found" if maker == UNKNOWN_MAKER else f'The maker is taken to be "{maker}"'
        cure = f"Every result cites both: see {edition.shown(identity)}."
        draft.cautions.append(f'{named}, and the title is taken to be "{title}". {cure}')
    draft.cautions += [
        f"{name} does not keep {marking} ({writing.page_list(pages)}). If that is a caution, make it a check."
        for name, table in draft.tables.items()
        for marking, pages in find_markings(file, table).items()
    ]
    draft.written = _write(draft, edition, open_document(file).sha256)
    return draft


def _check(edition: Edition, file: Path) -> None:
    check_file(file)
    if not is_pdf(file):
        cure = "docs/specs.md says how to write specs."
        raise InputError(f"{file} is no PDF, and only a PDF can be drafted. {cure}")
    if edition.specs.is_file():
        raise InputError(f"{edition.shown(edition.specs)} is a file. Choose another name for the catalogue.")
    if held := [path for name in ("tables.toml", "curves.toml") if (path := edition.specs / name).exists()]:
        raise InputError(
            f"{edition.shown(held[0])} exists, and draft never writes over a spec. Choose another name for "
            f"the catalogue, or print one table's spec with: beltpipe tables FILE --pages N --suggest-spec"
        )


def _draft_tables(draft: Draft, drafter: TableDrafter, scratch: Edition) -> None:
    progress(f"Trying specs for {len(drafter.printed)} printed tables")
    draft.tables = name_tables(drafter.draft_all(drafter.printed), draft.marks)
    # One spec's first words end the tables of another, so they must also hold together.
    while faulty := _find_conflicts(draft, scratch):
        for name in faulty:
            table = draft.tables[name]
            if any(part.action == "take" for part in table.hint.parts) or drafter.prove(table, by_box=True):
                why = "its first words do not tell it from another table"
                drafter.causes |= dict.fromkeys(draft.tables.pop(name).proposal.members, why)
    draft.undrafted += [
        Undrafted("row", member.page, label.bbox, f"the row {quoted([label])}", why)
        for table in draft.tables.values()
        for member in table.proposal.members
        for label, why in member.model.left_out.items()
    ]


def _find_conflicts(draft: Draft, scratch: Edition) -> list[str]:
    """The tables that are read otherwise when all the specs stand in one file."""
    _write_scratch(draft, scratch)
    reading, faulty = EditionReader(scratch), []
    for name, table in draft.tables.items():
        reader = reading.table_reader(name)
        faults = reader.read() or find_misreadings(table.proposal, reader, reader.parts)
        if faults or len(reader.records) != len(table.records):
            faulty.append(name)
    return faulty


def _draft_figures(draft: Draft, charts: Sequence[Chart], scratch: Edition) -> None:
    """Propose a spec for each chart, and set those aside that fail, until the rest hold together."""
    flaws = {}
    for chart in charts:
        name, figure = figures.propose_figure(chart, draft.marks, draft.names, draft.tables.values())
        draft.figures[name], flaws[name] = figure, figures.find_chart_flaw(chart)
    while flaws:
        for name in filter(flaws.get, flaws):
            draft.add_pending_figure(name, draft.figures.pop(name), flaws[name])
        _write_scratch(draft, scratch)
        figures.place_figures(scratch, draft.figures, charts)
        _write_scratch(draft, scratch)
        tried = {name: figures.prove_figure(scratch, name, own) for name, own in draft.figures.items()}
        flaws = {name: flaw for name, flaw in tried.items() if flaw}


def _format_files(draft: Draft, edition: Edition, hints: Path) -> dict[Path, str]:
    return {
        hints: writing.hints_toml(draft.tables, draft.figures),
        edition.specs / "tables.toml": writing.tables_toml(draft.tables, draft.pending_tables),
        edition.specs / "curves.toml": writing.curves_toml(draft.figures | draft.pending_figures),
        edition.specs / "catalogue.toml": writing.catalogue_toml(draft.catalogue),
    }


def _write_scratch(draft: Draft, scratch: Edition) -> None:
    for path, text in _format_files(draft, scratch, scratch.hints).items():
        write_whole(path, text)


def _write(draft: Draft, edition: Edition, sha256: str) -> list[Path]:
    """All of the files or none. One that is there already stays as it is."""
    files = {edition.rules: writing.rules_toml(draft.tables)}
    files |= _format_files(draft, edition, edition.drafted_hints(sha256))
    new = {path: text for path, text in files.items() if text and not path.exists()}
    try:
        for path, text in new.items():
            write_whole(path, text)
    except BaseException:
        for path in new:
            path.unlink(missing_ok=True)
        raise
    return list(new)[::-1]
