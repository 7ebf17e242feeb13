// The queue, and below it every table and figure that has a page to show.

import { button, fill, html } from "./dom.js";
import { go, here, isAt, link, step } from "./places.js";
import { store, watch } from "./store.js";
import { quoted, sentence, spaced } from "./words.js";

function entry(place, attributes, ...children) {
  const current = isAt(place) && "page";
  return html("li", {}, html("a", { href: link(place), "aria-current": current, ...attributes }, children));
}

function queued(item) {
  const { view, name, spot, rule } = item;
  const title =
    { cell: `${quoted(spot.read)} in ${spaced(name) || "no table"}`, note: sentence(spaced(rule)) }[view] ??
      `${view === "table" ? "Table" : "Figure"} ${spaced(name)}`;
  const where = [
    item.catalogue,
    spot.page && `page ${spot.page}`,
    view !== "note" && rule !== view && spaced(rule),
  ];
  // Whether an edit to a table or figure was enough, only the next build tells.
  const tone = !item.is_done ? (item.is_doubt ? "warn" : "bad") : view === "cell" ? "good" : "plain";
  return entry(
    item,
    { class: "item", "data-tone": tone },
    html("strong", {}, title),
    html(
      "small",
      {},
      item.is_done
        ? (view === "note" ? "to be tried again" : "edited, not yet built")
        : where.filter(Boolean).join(" · "),
    ),
  );
}

function contents({ catalogue, edition, tables, figures, pending }, isOpen) {
  const entries = (view, names) =>
    names.map((name) => entry({ view, catalogue, edition, name }, {}, spaced(name), html("small", {}, view)));
  const count = html("small", {}, pending ? `${pending} pending` : "");
  const pages = entry({ view: "document", catalogue, edition }, {}, html("strong", {}, "Pages"), count);
  return html(
    "details",
    { open: isOpen, "data-catalogue": catalogue },
    html("summary", {}, `${catalogue} ${edition}`),
    html("ul", { class: "contents" }, pages, entries("figure", figures), entries("table", tables)),
  );
}

export function showSidebar(node) {
  let drawn;

  function draw() {
    const [{ queue, builds }, { editions }] = [store.state, store];
    const wanted = JSON.stringify([queue, editions, location.hash, builds]);
    if (wanted === drawn) return;
    drawn = wanted;
    const isOpen = (name) =>
      name === here().catalogue ||
      (node.querySelector(`[data-catalogue="${name}"]`)?.open ?? editions.length === 1);
    const moves = [
      button("j", "j", () => step(1), { title: "Next" }),
      button("k", "k", () => step(-1), { title: "Previous" }),
    ];
    fill(
      node,
      html("h2", {}, "Queue", queue.length > 1 && html("span", { class: "row" }, moves)),
      html("ul", { id: "queue" }, queue.map(queued)),
      !queue.length &&
        html("p", { class: "faint" }, builds ? "Nothing to settle." : "Waiting for the build."),
      button("Changes and sign-off", "g", () => go({ view: "changes" }), {
        class: "wide",
        "aria-pressed": String(here().view === "changes"),
      }),
      editions.length > 0 && html("h2", {}, "Documents"),
      editions.map((edition) => contents(edition, isOpen(edition.catalogue))),
    );
    node.querySelector("[aria-current]")?.scrollIntoView({ block: "nearest" });
  }

  globalThis.addEventListener("hashchange", draw);
  watch(draw);
}
