// Starts the page, and opens the view that the address names.

import { Refusal } from "./api.js";
import { showBar } from "./bar.js";
import { fill, html } from "./dom.js";
import { showFigure } from "./figure/view.js";
import { listenToKeys } from "./keys.js";
import { here, link } from "./places.js";
import { showSidebar } from "./sidebar.js";
import { poll, store, watch } from "./store.js";
import { tell } from "./toast.js";
import { showCell } from "./views/cell.js";
import { showChanges } from "./views/changes.js";
import { showDocument } from "./views/document.js";
import { showDoubts } from "./views/doubts.js";
import { showHome } from "./views/home.js";
import { showNote } from "./views/note.js";
import { showTable } from "./views/table.js";

const VIEWS = {
  cell: showCell,
  table: showTable,
  figure: showFigure,
  note: showNote,
  changes: showChanges,
  doubts: showDoubts,
  document: showDocument,
};
let closing;

async function open() {
  closing?.abort();
  closing = new AbortController();
  const place = here();
  const node = html("div", { "data-view": place.view });
  fill(document.getElementById("view"), node);
  try {
    await (VIEWS[place.view] ?? showHome)(node, place, closing.signal);
  } catch (error) {
    fill(
      node,
      html("div", { class: "middle" }, html("p", { class: "banner", "data-tone": "bad" }, error.message)),
    );
  }
}

/** After an undo, a table or figure may be no spec's any more. Its page is then shown in its place. */
function leaveIfGone() {
  const place = here();
  const kind = { table: "tables", doubts: "tables", figure: "figures" }[place.view];
  const own = store.editions.find(({ catalogue, edition }) =>
    catalogue === place.catalogue && edition === place.edition
  );
  if (!kind || !own || own[kind].includes(place.name)) return;
  const page = Number(document.querySelector(".toolbar input")?.value) || undefined;
  closing?.abort();
  location.replace(link({ ...own, view: "document", page }));
}

globalThis.addEventListener("unhandledrejection", (event) => {
  if (event.reason instanceof Refusal) event.preventDefault();
  tell(event.reason.message, "bad");
});
await poll();
store.reviewer = sessionStorage.reviewer ?? store.state.reviewer;
showBar(document.getElementById("bar"));
showSidebar(document.getElementById("sidebar"));
listenToKeys();
globalThis.addEventListener("hashchange", open);
watch(leaveIfGone);
await open();
