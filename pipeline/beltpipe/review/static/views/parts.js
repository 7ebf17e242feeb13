// Pieces that the panels of cells, tables and figures share.

import { within } from "../api.js";
import { button, html, section } from "../dom.js";
import { isAt } from "../places.js";
import { openItems, store } from "../store.js";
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
  const first = subject.data.findings.find((each) => each.doubt);
  return subject.data.findings.map((each) => {
    const spot = each.doubt;
    if (!spot) return finding(each);
    const what = `the ${spot.kind}${spot.read && ` ${quoted(spot.read)}`}`;
    const ruling = () => ({ verdict: "accept", spot, by: store.reviewer });
    const accept = () => subject.act(`Accepted ${what}`, ruling, within(place, "cell"));
    const row = html(
      "div",
      { class: "row" },
      button("Accept", each === first ? "a" : null, accept),
      button("Show", null, () => onpoint(spot)),
      html("small", {}, what),
    );
    return finding(each, row);
  });
}

/** What edition.toml says of a table or figure: a line for each thing, with a button that takes it back. */
export function givenHints(subject) {
  const { deeds, help } = subject.data;
  const removal = ({ key, entry }) => ({ hint }) => {
    if (entry === null) delete hint[key];
    else if (Array.isArray(hint[key])) hint[key].splice(entry, 1);
    else delete hint[key][entry];
  };
  const said = [
    ...deeds.map((deed) => [sentence(deed.what), removal(deed)]),
    help.dropped && ["Said that it is not printed", (copy) => copy.dropped = false],
    help.carry_over && [`Kept from edition ${help.carry_over}`, (copy) => copy.carry_over = ""],
  ].filter(Boolean);
  const line = ([text, remove]) =>
    html(
      "li",
      {},
      html("span", {}, text),
      button("×", null, () => subject.help(`Removed: ${text}`, remove), { "aria-label": `Remove: ${text}` }),
    );
  return said.length > 0 && section("Your hints", html("ul", { class: "said" }, said.map(line)));
}

/** For a table or figure that this edition lacks, or that cannot be read at all. */
export function waysOut(subject, absence) {
  const { other_editions } = subject.data;
  const keep = (label) => subject.help(`Kept from edition ${label}`, (help) => help.carry_over = label);
  return html(
    "details",
    {},
    html("summary", {}, "Not in this edition?"),
    html(
      "div",
      { class: "row" },
      button("It is not printed", null, () => subject.help("Said that it is not printed", absence)),
      other_editions.map((label) => button(`Keep that of ${label}`, null, () => keep(label))),
    ),
  );
}
