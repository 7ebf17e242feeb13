// Old against new: each changed value on both pages, and the diff's own curves and designs.

import { get } from "../api.js";
import { badge, button, fill, html, waiting } from "../dom.js";
import { go, HOME, link } from "../places.js";
import { store, watch } from "../store.js";
import { counted, pairs } from "../words.js";
import { crop } from "./crop.js";
import { signOff } from "./sign_off.js";

const ROW_PT = 44;
const MIN_WIDTH_PT = 230;
const MAX_WIDTH_PT = 420;
const ITEMS_AT_ONCE = 40;
const TONES = { changed: "warn", added: "good", removed: "bad" };

/** From the row's label to the value. Where those are far apart, each has a crop of its own. */
function rowCrop(source) {
  const { page, bbox, label } = source;
  const span = [Math.min(label[0], bbox[0]), bbox[1], Math.max(label[2], bbox[2]), bbox[3]];
  if (span[2] - span[0] <= MAX_WIDTH_PT) return crop(source, page, bbox, [MIN_WIDTH_PT, ROW_PT], 3, span);
  const half = [MIN_WIDTH_PT / 2, ROW_PT];
  return html(
    "div",
    { class: "halves" },
    crop(source, page, null, half, 3, label),
    crop(source, page, bbox, half, 3),
  );
}

function side(title, which, item) {
  const source = item[which];
  const value = ({ name, unit, [which]: own }) =>
    html(
      "span",
      {},
      item.kind !== "changed" && `${name} `,
      html("output", {}, String(own ?? "none")),
      ` ${unit}`,
    );
  return html(
    "div",
    { class: "side" },
    html("p", {}, html("span", { class: "faint" }, title), item.values.map(value)),
    source?.label && rowCrop(source),
    html("small", {}, source?.described),
  );
}

function change(item) {
  const { resource, kind, key, key_text, values, new: source } = item;
  const column = values.length === 1 && values[0].name;
  const spot = { page: source?.page, bbox: source?.bbox, resource, key: key_text, column };
  const place = column ? { view: "cell", spot } : { view: "table" };
  const canMend = source?.label && resource !== "constants";
  return html(
    "li",
    {},
    html(
      "header",
      {},
      badge(kind, TONES[kind]),
      html("strong", {}, [resource, pairs(key), column].filter(Boolean).join(" · ")),
      canMend &&
        html("a", { href: link({ ...source, ...place, name: resource.split(".").at(-1) }) }, "Wrong?"),
    ),
    kind !== "added" && side("Old", "old", item),
    kind !== "removed" && side("New", "new", item),
  );
}

function changeList(items) {
  const list = html("ul", { class: "values" });
  const more = button("Show more", "m", () => {
    list.append(...items.slice(list.children.length, list.children.length + ITEMS_AT_ONCE).map(change));
    more.hidden = list.children.length === items.length;
  });
  more.click();
  const tally = Object.keys(TONES).map((kind) => [kind, items.filter((item) => item.kind === kind).length])
    .filter(([, count]) => count)
    .map(([kind, count]) => `${counted(count, kind === "changed" ? "value" : "row")} ${kind}`);
  return html("section", {}, html("h2", {}, tally.join(", ")), list, more);
}

function story({ release, version, items, report }) {
  if (!version) return html("h2", {}, `Nothing has changed since release ${release}.`);
  // The server's templates have escaped every text in it, and a parsed document runs no script.
  const page = new DOMParser().parseFromString(report.replace(/<style>.*?<\/style>/s, ""), "text/html");
  return [
    html("h2", {}, release ? `From release ${release} to ${version}` : "What the first release would hold"),
    items.length > 0 && changeList(items),
    [...page.querySelectorAll("header > p")],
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
  const changes = await get(["changes"]);
  fill(node, html("article", { tabindex: -1 }, story(changes)), signOff(changes));
  node.querySelector("article").focus();
}
