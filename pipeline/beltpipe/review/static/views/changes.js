// Old against new: each changed value on both pages, and the diff's own curves and designs.

import { get } from "../api.js";
import { badge, button, fill, html, waiting } from "../dom.js";
import { go, HOME, link } from "../places.js";
import { store, watch } from "../store.js";
import { counted, pairs } from "../words.js";
import { crop } from "./crop.js";
import { signOff } from "./sign_off.js";

const CROP_PT = [250, 56];
const VALUES_AT_ONCE = 40;
const TONES = { changed: "warn", added: "good", removed: "bad" };

function side(label, value, unit, source) {
  const shown = source?.is_held && value !== null;
  return html(
    "div",
    { class: "side" },
    html(
      "p",
      {},
      html("span", { class: "faint" }, label),
      html("output", {}, String(value ?? "none")),
      value !== null && unit,
    ),
    shown && crop(source, source.page, source.bbox, CROP_PT, 3),
    html("small", {}, value !== null && source?.described),
  );
}

function valueChange(change) {
  const { resource, key, key_text, column, kind, unit, new_source: source } = change;
  const spot = {
    kind: "cell",
    page: source?.page,
    bbox: source?.bbox,
    read: source?.printed ?? "",
    resource,
    key: key_text,
    column,
  };
  const cell = source?.is_held && link({ ...source, view: "cell", name: resource.split(".").at(-1), spot });
  return html(
    "li",
    {},
    html(
      "header",
      {},
      badge(kind, TONES[kind]),
      html("strong", {}, `${resource} · ${pairs(key)} · ${column}`),
      cell && html("a", { href: cell }, "Wrong?"),
    ),
    side("Old", change.old, unit, change.old_source),
    side("New", change.new, unit, source),
  );
}

function valueChanges(values) {
  const list = html("ul", { class: "values" });
  const more = button("Show more", "m", () => {
    list.append(
      ...values.slice(list.children.length, list.children.length + VALUES_AT_ONCE).map(valueChange),
    );
    more.hidden = list.children.length === values.length;
  });
  more.click();
  return html("section", {}, html("h2", {}, `${counted(values.length, "value")} changed`), list, more);
}

function story({ release, version, values, report }) {
  if (!version) return html("h2", {}, `Nothing has changed since release ${release}.`);
  // The server's templates have escaped every text in it, and a parsed document runs no script.
  const page = new DOMParser().parseFromString(report.replace(/<style>.*?<\/style>/s, ""), "text/html");
  return [
    html("h2", {}, release ? `From release ${release} to ${version}` : "What the first release would hold"),
    [...page.querySelectorAll("header > p")],
    values.length > 0 && valueChanges(values),
    [...page.querySelectorAll("main > section")],
  ];
}

export async function showChanges(node, _place, signal) {
  const { builds } = store.state;
  const isCurrent = (state) =>
    !(state.progress || state.is_stale || state.queue.length) && state.builds === builds;
  if (!isCurrent(store.state)) return location.replace(link(HOME));
  watch((state) => isCurrent(state) || go(HOME), signal);
  fill(node, waiting("Comparing with the last release, and sizing the same designs with both…"));
  const [changes, { editions }] = await Promise.all([get(["changes"]), get(["contents"])]);
  fill(node, html("article", { tabindex: -1 }, story(changes)), signOff(changes, editions));
  node.querySelector("article").focus();
}
