from beltpipe.charts.model import Unread
from beltpipe.draft.accounting import Draft
from beltpipe.inventory import Item, ItemKind
from beltpipe.specs.curves import CurveSpecs
from beltpipe.specs.edition import CatalogueSpec
from beltpipe.specs.tables import TablesSpec

PENDING = {"page": 3, "bbox": [10, 20, 300, 200], "why": "its axes have no titles"}


def test_a_pending_table_is_set_aside_however_little_it_says():
    live = {"title": "Widths", "begins": ["Width"], "columns": {"width_mm": {"key": True, "position": 1}}}
    specs = TablesSpec.model_validate({"tables": {"widths": live, "odd": {"pending": PENDING}}})
    assert list(specs.tables) == ["widths"]
    assert (specs.pending["odd"].page, specs.pending["odd"].why) == (3, PENDING["why"])


def test_a_pending_figure_takes_with_it_only_what_no_other_figure_shows():
    curve = {"title": "Rating", "x": {"name": "x"}, "y": {"name": "y"}}
    figures = {
        "first": {"curve": "shared"},
        "second": {"curve": "shared", "pending": PENDING},
        "third": {"curve": "own", "pending": PENDING},
    }
    specs = CurveSpecs.model_validate({"curves": {"shared": curve, "own": curve}, "figures": figures})
    assert (list(specs.curves), list(specs.figures)) == (["shared"], ["first"])
    assert list(specs.pending) == ["second", "third"]


def test_a_picture_is_a_pending_chart_if_it_has_a_frame_with_a_scale():
    draft = Draft(CatalogueSpec(maker="Acme", title="Belts"), [])
    pictures = [Item(ItemKind.PICTURE, page, (50, 50, 300, 200), "Elongation") for page in (1, 2, 3)]
    cause = "is not calibrated: no tick labels state a linear or log scale for"
    frames = [Unread(page, (70, 60, 290, 180), f"{cause} {axes}") for page, axes in ((1, "y"), (2, "x or y"))]
    draft.account_for(pictures, frames)
    assert [left.kind for left in draft.undrafted] == ["figure", "picture", "picture"]
    assert draft.pending_figures["elongation"].pending.why == f"it {cause} y"
