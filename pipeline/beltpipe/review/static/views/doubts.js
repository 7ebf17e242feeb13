// A table's doubted cells side by side, by kind of doubt, to be looked over and accepted together.

import { within } from "../api.js";
import { fill, form, html } from "../dom.js";
import { advance, link } from "../places.js";
import { Subject } from "../subject.js";
import { counted, sentence } from "../words.js";
import { crop } from "./crop.js";
import { heading } from "./parts.js";

const CROP_PT = [64, 20];

export function showDoubts(node, place, signal) {
  const subject = new Subject({ path: within(place, "tables", place.name), node, signal, show });

  function card({ doubt, wrong }, at) {
    const own = html("a", { href: link({ ...place, view: "cell", spot: doubt }) }, "Correct");
    const tick = html("input", { type: "checkbox", name: at, checked: true });
    return html(
      "li",
      { title: wrong.join(" ") },
      html(
        "label",
        {},
        crop(place, doubt.page, doubt.bbox, CROP_PT, 5),
        tick,
        html("output", {}, doubt.read || "(empty)"),
      ),
      own,
    );
  }

  function group(alike) {
    const accept = (ticked) =>
      subject.act({ do: "accept", spots: Object.keys(ticked).map((at) => alike[at].doubt) });
    return form(
      accept,
      html("h2", {}, `${counted(alike.length, "cell")}, such as: ${sentence(alike[0].wrong.join(" "))}`),
      html("ul", { class: "cards" }, alike.map(card)),
      html("p", {}, html("button", { class: "primary" }, "Accept the ticked readings")),
    );
  }

  function show({ title, findings }) {
    const doubts = findings.filter(({ doubt }) => doubt?.kind === "cell");
    if (!doubts.length) return advance();
    const advice = html(
      "p",
      { class: "faint" },
      "Compare each reading with its picture, and untick those that differ.",
    );
    const groups = [...new Set(doubts.map(({ kind }) => kind))].map((kind) =>
      doubts.filter((each) => each.kind === kind)
    );
    fill(node, html("article", {}, heading("doubts", place, title), advice, groups.map(group)));
  }

  return subject.refresh();
}
