// Builds if that is due, shows the progress, and then leads to the first open item or to the changes.

import { fill, html } from "../dom.js";
import { link } from "../places.js";
import { build, openItems, store, watch } from "../store.js";

function building({ step, steps, stage, lines }) {
  return html(
    "div",
    { class: "middle" },
    html("h2", {}, "Building"),
    html("progress", steps ? { value: step - 1, max: steps } : {}),
    html("p", {}, steps ? `Stage ${step} of ${steps}, ${stage}` : "Starting"),
    html("pre", { class: "log" }, lines.join("\n")),
  );
}

/** A catalogue that gives nothing yet starts from its document. */
function firstPlace() {
  const empty = store.editions.find(({ tables, figures }) => !tables.length && !figures.length);
  return openItems()[0] ??
    (empty && !sessionStorage.hasStarted ? { ...empty, view: "document" } : { view: "changes" });
}

export function showHome(node, _place, signal) {
  watch((state) => {
    if (state.progress) fill(node, building(state.progress));
    else if (state.is_stale) build();
    else location.replace(link(firstPlace()));
  }, signal);
}
