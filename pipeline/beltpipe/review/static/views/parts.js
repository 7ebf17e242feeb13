// Pieces that the panels of cells, tables and figures share.

import { within } from "../api.js";
import { button, html, section } from "../dom.js";
import { go, isAt, link } from "../places.js";
import { openItems } from "../store.js";
import { quoted, sentence } from "../words.js";

export function heading(kind, place, title, ...badges) {
  return html(
    "header",
    {},
    html("p", { class: "faint" }, `${place.catalogue} ${place.edition} · ${kind} `, badges),
    html("h2", {}, title),
  );
}

/** What is wrong. The rest of a message tells what to type, which a click does here. */
export function finding({ wrong, message, doubt }, ...actions) {
  return html(
    "div",
    { class: "finding", "data-tone": doubt ? "warn" : "bad", title: message },
    wrong.map((text) => html("p", {}, sentence(text))),
    actions,
  );
}

/** A table or figure that reads well may still have failed a later stage, which only a build runs. */
export function withBuildFindings(place) {
  return (data) => {
    const item = openItems().find((each) => isAt(each, place));
    return item && !data.findings.length ? { ...data, findings: item.findings, state: "failed" } : data;
  };
}

/** The findings about a table or figure. A doubt can be accepted; the first by its key. */
export function findings(subject, place, onpoint) {
  const cells = subject.data.findings.filter(({ doubt }) => doubt?.kind === "cell");
  const listed = subject.data.findings.filter((each) => cells.length < 2 || !cells.includes(each));
  const first = listed.find((each) => each.doubt);
  const items = listed.map((each) => {
    const spot = each.doubt;
    if (!spot) return finding(each);
    const accept = () => subject.act({ do: "accept", spot }, { path: within(place, "cell") });
    const row = html(
      "div",
      { class: "row" },
      button("Accept", each === first ? "a" : null, accept),
      button("Show", null, () => onpoint(spot)),
      html("small", {}, `the ${spot.kind.replace("series", "line")}${spot.read && ` ${quoted(spot.read)}`}`),
    );
    return finding(each, row);
  });
  return [
    items.length > 0 && html("div", { class: "findings" }, items),
    cells.length > 1 && lookOver(place, cells.length),
  ];
}

export function lookOver(place, count) {
  const open = () => go({ ...place, view: "doubts", id: undefined, spot: undefined });
  return button(`Look over the table's ${count} doubts together`, "l", open);
}

/** What edition.toml says of a table or figure: a line for each thing, with a button that takes it back. */
export function givenHints(subject) {
  const line = ({ what, by }, entry) =>
    html(
      "li",
      {},
      html("span", {}, sentence(what), by && html("small", {}, by)),
      button("×", null, () => subject.act({ do: "remove", entry }), {
        "aria-label": `Remove: ${sentence(what)}`,
      }),
    );
  const { hints } = subject.data;
  return hints.length > 0 && section("Hints", html("ul", { class: "said" }, hints.map(line)));
}

/** For a table or figure that this edition lacks, or that cannot be read at all. */
export function waysOut(subject, place, page) {
  const keep = (name) => button(`Keep that of ${name}`, null, () => subject.act({ do: "keep", name }));
  return html(
    "details",
    {},
    html("summary", {}, "Not in this edition, or not wanted?"),
    html(
      "div",
      { class: "row" },
      button("It is not printed", null, () => subject.act({ do: "absent" })),
      subject.data.other_editions.map(keep),
      html(
        "a",
        { href: link({ ...place, view: "document", name: undefined, page }) },
        "Leave it out, or adopt it anew",
      ),
    ),
  );
}
