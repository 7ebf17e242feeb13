// A failure with no place on a page, such as a fault in a spec or a worked example.

import { button, fill, html } from "../dom.js";
import { advance, go, HOME, isAt } from "../places.js";
import { store } from "../store.js";
import { spaced } from "../words.js";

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
      button("Next", "d", advance, { class: "primary" }),
    ),
  );
}
