// What was settled, who signs for it, and the button that publishes.

import { post } from "../api.js";
import { button, field, fill, form, html, section, submitButton, waiting } from "../dom.js";
import { link } from "../places.js";
import { store } from "../store.js";
import { tell } from "../toast.js";
import { counted, spaced } from "../words.js";

function placeOf({ catalogue, edition, kind, name, page, bbox, read, resource, key, column }) {
  const view = { "table hints": "table", "figure hints": "figure" }[kind];
  if (view) return { view, catalogue, edition, name };
  if (!bbox && !column) return null;
  const spot = { kind: kind === "erratum" ? "cell" : kind, page, bbox, read, resource, key, column };
  return { view: "cell", catalogue, edition, name: resource.split(".").at(-1) || `Page ${page}`, spot };
}

function settledItem(record) {
  const place = placeOf(record);
  return html(
    "li",
    {},
    place ? html("a", { href: link(place) }, record.what) : record.what,
    html("small", {}, [`${record.catalogue} ${record.edition}`, record.by].filter(Boolean).join(" · ")),
  );
}

/** These stop no build, so the reviewer is reminded of them. */
function reminders(editions) {
  const list = (title, id, entries) => {
    const items = editions.flatMap((own) =>
      entries(own).map((entry) => html("li", {}, entry, html("small", {}, `${own.catalogue} ${own.edition}`)))
    );
    return items.length > 0 && section(title, html("ul", { class: "settled", id }, items));
  };
  const to = (place, text) => html("a", { href: link(place) }, text);
  return [
    list("Lapsed: made for another document, and not applied", "lapsed", (own) => own.lapsed),
    list(
      "Figures of which nothing was read",
      "unread",
      (own) => own.unread.map((name) => to({ ...own, view: "figure", name }, spaced(name))),
    ),
    list(
      "Not in the release",
      "pending",
      (own) => own.pending ? [to({ ...own, view: "document" }, counted(own.pending, "pending item"))] : [],
    ),
  ];
}

export function signOff({ digest, version, settled, published, warnings }) {
  const warning = (text) => {
    const own = store.editions.find(({ catalogue }) => text.includes(` ${catalogue} `));
    const cure = own && html("a", { href: link({ ...own, view: "document" }) }, "Name the maker");
    return html("p", { class: "finding", "data-tone": "warn" }, `${text} `, cure);
  };
  const signing = html("div");
  const name = html("input", { name: "reviewer", value: store.reviewer, required: true });
  const signature = form(
    publish,
    field("Reviewed by", name),
    field("Note (optional)", html("input", { name: "note" })),
    html(
      "div",
      { class: "row" },
      submitButton(`Publish ${version}`),
      button("Cancel", "Escape", offer),
    ),
    html("small", {}, "A release never changes."),
  );

  function offer() {
    fill(
      signing,
      version ? button("Sign off", "s", ask, { class: "primary wide" }) : published,
    );
  }

  function ask() {
    name.value = store.reviewer || name.value;
    fill(signing, signature);
    name.focus();
  }

  async function publish({ reviewer, note }) {
    fill(signing, waiting(`Publishing ${version}…`));
    try {
      const release = await post(["publish"], { digest, reviewer, note });
      const done = [
        html("p", {}, `Published ${release.version}, reviewed by ${reviewer}.`),
        html("small", {}, release.path),
      ];
      fill(signing, html("div", { class: "finding", "data-tone": "good" }, done));
    } catch (error) {
      tell(error.message, "bad");
      if (error.kind === "ConflictError") {
        fill(signing, html("p", { class: "finding", "data-tone": "bad" }, error.message));
      } else ask();
    }
  }

  offer();
  return html(
    "aside",
    {},
    html(
      "header",
      {},
      html("p", { class: "faint" }, `Candidate ${digest.slice(0, 12)}`),
      html("h2", {}, "Sign off and publish"),
    ),
    section(
      "Settled since the last release",
      html("ul", { class: "settled" }, settled.map(settledItem)),
      !settled.length && html("p", { class: "faint" }, "Nothing needed a person."),
    ),
    reminders(store.editions),
    html("div", { class: "last" }, version && warnings.map(warning), signing),
  );
}
