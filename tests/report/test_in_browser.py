"""The pages as Chromium shows and prints them."""

import html
import json

import pypdfium2

from beltpipe.audit.diff import compare
from beltpipe.audit.diff_views import report_diff
from beltpipe.views.html import render_html
from support.toy_bundle import Toy, polyline

MARKUP = '<b id="live">bold</b> & "</title></style><img src=x.png>'
# The pages allow no script, so this one measures them from outside, each in a frame as wide as a phone.
PROBE = """<pre id="found"></pre>{frames}<script>
onload = () => found.textContent = JSON.stringify([...document.querySelectorAll("iframe")].map(frame => {{
  const page = frame.contentDocument, all = selector => [...page.querySelectorAll(selector)];
  const inside = line => {{
    const box = line.getBoundingClientRect(), plot = line.ownerSVGElement.getBoundingClientRect();
    return box.width > 100 && box.left >= plot.left && box.right <= plot.right
      && box.top >= plot.top && box.bottom <= plot.bottom;
  }};
  return {{
    text: page.body.innerText,
    live: all("#live, script, link, [src]:not([src^='data:']), [href]:not([href^='#'])").length,
    lines: all("polyline").map(inside),
    pictures: all("img").map(picture => picture.naturalWidth),
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    deadLinks: all("nav a").filter(link => !page.querySelector(link.getAttribute("href"))).length,
  }};
}}));
</script>"""


def test_pages_draw_their_plots_fit_a_phone_and_keep_text_as_text(opened, report, toy, tmp_path):
    toy.curve["title"] = toy.curve["x"]["unit"] = toy.errata[0]["proof"] = toy.rows[0]["coatings"] = MARKUP
    toy.curve["members"][0] = polyline([(100, 22), (300, 39)], wrap_deg=100)
    pages = [
        (report(toy, failure=MARKUP) / "index.html").read_text(encoding="utf-8"),
        render_html(report_diff(compare(Toy().bundle(), toy.bundle()))),
    ]
    frames = "".join(f'<iframe width="390" srcdoc="{html.escape(page)}"></iframe>' for page in pages)
    (probe := tmp_path / "probe.html").write_text(
        '<meta charset="utf-8">' + PROBE.format(frames=frames), "utf-8"
    )
    found = json.loads(opened(probe).locator("#found:not(:empty)").text_content())
    for page in found:
        assert MARKUP in page["text"]
        assert (page["live"], page["overflow"], page["deadLinks"]) == (0, 0, 0)
    assert [page["lines"] for page in found] == [[True] * 2, [True] * 6]
    assert [page["pictures"] for page in found] == [[900], []]


def test_the_report_prints_with_nothing_cut_off(opened, report, toy, tmp_path):
    printed = tmp_path / "report.pdf"
    opened(report(toy) / "index.html").pdf(path=printed, prefer_css_page_size=True)
    with pypdfium2.PdfDocument(printed) as document:
        text = " ".join(" ".join(page.get_textpage().get_text_bounded().split()) for page in document)
    for last_column in ("Rounded passed", "applied", "diameter_mm (mm)", "SHA-256"):
        assert last_column in text
    assert text.count("Every check") == 1  # the links are not printed
