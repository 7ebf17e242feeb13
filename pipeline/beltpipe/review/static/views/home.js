// Builds if that is due, shows the progress, and then leads to the first open item or to the changes.

import { fill, html } from "../dom.js";
import { link } from "../places.js";
import { build, openItems, watch } from "../store.js";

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

export function showHome(node, _place, signal) {
  watch((state) => {
    if (state.progress) fill(node, building(state.progress));
    else if (state.is_stale) build();
    else location.replace(link(openItems()[0] ?? { view: "changes" }));
  }, signal);
}
