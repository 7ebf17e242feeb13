// The top bar: how the build stands, undo and redo, and who is reviewing.

import { badge, button, fill, html } from "./dom.js";
import { go, HOME } from "./places.js";
import { act, build, openItems, store, watch } from "./store.js";

function standing({ progress, is_stale, queue }) {
  if (progress) {
    const bar = html("progress", progress.steps ? { value: progress.step - 1, max: progress.steps } : {});
    return [bar, html("span", {}, progress.stage)];
  }
  if (openItems().length) return badge(`${openItems().length} of ${queue.length} open`, "warn");
  return is_stale ? badge("changed since the build", "warn") : badge("built and valid", "good");
}

/** While a tool collects clicks, undo takes back the last of those. */
function undo() {
  const back = document.querySelector(".prompt [aria-keyshortcuts=u]");
  return back ? back.click() : store.state.undo && act(["undo"]);
}

async function buildNow() {
  await build();
  go(HOME);
}

export function showBar(node) {
  const status = html("div", { class: "status" });
  const actions = html("div", { class: "row" });
  const name = html("input", {
    id: "reviewer",
    value: store.reviewer,
    placeholder: "Your name",
    "aria-label": "Reviewer",
    oninput: () => sessionStorage.reviewer = store.reviewer = name.value,
    onkeydown: (event) => event.key === "Enter" && name.blur(),
  });
  const logo = html("img", { src: "static/icon.svg", alt: "" });
  fill(
    node,
    html("h1", {}, logo, "beltpipe review", html("span", {}, store.state.workspace)),
    status,
    actions,
    name,
  );
  watch((state) => {
    fill(status, standing(state));
    fill(
      actions,
      button("Undo", "u", undo, { "aria-disabled": String(!state.undo), title: state.undo }),
      button("Redo", "y", () => act(["redo"]), { disabled: !state.redo, title: state.redo }),
      button("Build", "b", buildNow, { disabled: Boolean(state.progress) }),
    );
  });
}
