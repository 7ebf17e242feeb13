"""Names that are left over when each curve has had its pick: a sign that something was missed."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from beltpipe.charts.model import NAME_DOUBT, Text
from beltpipe.charts.names.curves import MIN_FAMILY_SHARE, Name
from beltpipe.charts.names.labels import form_of
from beltpipe.charts.names.legend import is_beside
from beltpipe.charts.supplier import Drawn
from beltpipe.page import boxes
from beltpipe.page.grid import Box


def with_unused_names(
    names: Sequence[Name], drawn: Drawn, labels: Sequence[Text], frame: Box, has_neighbours: bool
) -> tuple[list[Name], tuple[str, ...]]:
    """The names with their doubts, and those of the chart. A legend may serve the neighbours too."""
    used = {name.text for name in names}
    keys = [key.name for key in drawn.legend if key.misfits and is_beside(key, frame)]
    if has_neighbours or not any(key.text in used for key in keys):
        keys = []
    forms = Counter(form_of(name.label) for name in names if name.label)
    inside = [label for label in labels if boxes.holds(frame, boxes.centre(label.bbox))]
    if not forms and len(names) > 1:
        forms = Counter({form: n for form, n in Counter(map(form_of, inside)).items() if n > 1})
    kin = [label for label in (inside if has_neighbours else labels) if forms[form_of(label)]]
    # Beside a large family, a few marks of which most name nothing are remarks.
    largest, marks = max(forms.values(), default=0), Counter(map(form_of, kin))
    remarks = {form for form, n in forms.items() if n < MIN_FAMILY_SHARE * largest and 2 * n < marks[form]}
    kin = [label for label in kin if form_of(label) not in remarks]
    spare = list(dict.fromkeys(text.text for text in (*keys, *kin) if text.text not in used))
    if not spare:
        return list(names), ()
    listed = ", ".join(map(repr, spare[:3])) + " …" * (len(spare) > 3)
    if all(name.text for name in names):
        return list(names), (f"no curve was found for {listed}",)
    doubt = f"{NAME_DOUBT} was not found, while no curve is named {listed}"
    return [name if name.text or name.doubts else replace(name, doubts=(doubt,)) for name in names], ()
