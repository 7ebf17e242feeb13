// A failure with no place on a page, such as a fault in a spec or a worked example.

import { button, fill, html } from "../dom.js";
import { advance, go, HOME, isAt, link } from "../places.js";
import { store } from "../store.js";
import { spaced } from "../words.js";

/** A link to the table or figure that the failure names, if it has a page. */
function subjectOf({ catalogue, spot }) {
  const own = store.editions.find((each) => each.catalogue === catalogue);
  const name = spot.resource.split(".").at(-1);
  const view = ["table", "figure"].find((kind) => own?.[`${kind}s`].includes(name));
  return view && html("a", { href: link({ ...own, view, name }) }, `Open the ${view} ${spaced(name)}`);
}

export function showNote(node, place) {
  const item = store.state.queue.find((each) => isAt(each, place));
  if (!item) return go(HOME);
  fill(
    node,
    html(
      "article",
      {},
      html("h2", {}, `Failed: ${spaced(item.rule)}`),
      item.findings.map(({ message }) => html("pre", { class: "message" }, message)),
      html("p", { class: "faint" }, "This has no one spot on a page. Mend what it names, then build again."),
      html("p", { class: "row" }, button("Next", "d", advance, { class: "primary" }), subjectOf(item)),
    ),
  );
}
