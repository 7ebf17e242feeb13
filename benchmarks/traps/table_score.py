"""Compare the JSON of `beltpipe tables` with what the page shows."""

from difflib import SequenceMatcher

from .cases import Json, Score

_ONE_SPELLING = str.maketrans("−–⁄✔", "--/✓")


def score_table(truth: Json, answer: Json) -> Score:
    """Every row must be there, in order and in its columns. A doubt counts for its row, or for its table."""
    general = [str(problem) for problem in answer.get("problems", [])]
    rows: list[tuple[str, ...]] = []
    row_doubts: list[list[str]] = []
    for table in answer.get("tables", []):
        general += table.get("doubts", [])
        columns = range(1 + max((cell["col"] for cell in table["cells"]), default=0))
        for row in sorted({cell["row"] for cell in table["cells"]}):
            cells = {cell["col"]: cell for cell in table["cells"] if cell["row"] == row}
            rows.append(tuple(_plain(cells[column]["text"]) if column in cells else "" for column in columns))
            row_doubts.append([doubt for cell in cells.values() for doubt in cell.get("doubts", [])])
    shown = [tuple(map(_plain, row)) for row in truth["rows"]]
    faults, each_doubted = [], True
    for change, start, end, first, last in SequenceMatcher(None, shown, rows, autojunk=False).get_opcodes():
        if change != "equal":
            faults.append(f"shown {shown[start:end][:2]}, read {rows[first:last][:2]}")
            each_doubted &= last - first >= end - start and all(row_doubts[first:last])
    doubts = general + [doubt for row in row_doubts for doubt in row]
    return Score(faults, doubts, bool(general) or each_doubted)


def _plain(text: str) -> str:
    """One spelling of a minus and a tick, and no space after a sign."""
    text = " ".join(text.translate(_ONE_SPELLING).split())
    return text[0] + text[1:].lstrip() if text.startswith(tuple("-±≤≥")) else text
