// What was settled, who signs for it, and the button that publishes.

import { post } from "../api.js";
import { button, field, fill, form, html, section, submitButton, waiting } from "../dom.js";
import { link } from "../places.js";
import { store } from "../store.js";
import { tell } from "../toast.js";
import { spaced } from "../words.js";

function placeOf({ catalogue, edition, kind, name, page, bbox, read, resource, key, column }) {
  const view = { "table hints": "table", "figure hints": "figure" }[kind];
  if (view) return { view, catalogue, edition, name };
  if (kind === "erratum") {
    return {
      view: "cell",
      catalogue,
      edition,
      name: resource,
      spot: { kind: "cell", read, resource, key, column },
    };
  }
  return bbox && { view: "cell", catalogue, edition, name: `Page ${page}`, spot: { kind, page, bbox, read } };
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
function unreadFigures(editions) {
  const items = editions.flatMap(({ catalogue, edition, unread }) =>
    unread.map((name) =>
      html(
        "li",
        {},
        html("a", { href: link({ view: "figure", catalogue, edition, name }) }, spaced(name)),
        html("small", {}, `${catalogue} ${edition}`),
      )
    )
  );
  return items.length > 0 &&
    section("Figures of which nothing was read", html("ul", { class: "settled", id: "unread" }, items));
}

export function signOff({ digest, version, settled }, editions) {
  const signing = html("div", { class: "last" });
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
      version ? button("Sign off", "s", ask, { class: "primary wide" }) : "There is nothing to publish.",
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
      ask();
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
    unreadFigures(editions),
    signing,
  );
}
