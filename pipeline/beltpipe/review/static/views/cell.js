// A cell or a constant beside its place on the page: accept it, correct it, or write an erratum.

import { within } from "../api.js";
import { badge, button, field, fill, form, html, section, submitButton } from "../dom.js";
import { advance, isAt } from "../places.js";
import { store } from "../store.js";
import { Subject } from "../subject.js";
import { grown, rectangle } from "../viewer/boxes.js";
import { Viewer } from "../viewer/viewer.js";
import { counted, pairs, quoted, spaced } from "../words.js";
import { crop } from "./crop.js";
import { finding, heading, lookOver } from "./parts.js";

const CLOSE_UP_PT = [84, 26];
const ABOVE_AND_BELOW_PT = 150;
const VALUES_SHOWN = 4;
const BLAMES = { maker: "The maker's print", conversion: "The conversion to text", unknown: "Unknown" };

/** What has been decided, and whether the build takes it. */
function rulings({ decision, erratum, is_held }, isUnapplied) {
  const said = (text, by, isApplied) =>
    html(
      "p",
      { class: "finding", "data-tone": isApplied ? "good" : "bad" },
      `${isApplied ? "" : "Not applied: "}${text}${by ? ` by ${by}` : ""}.`,
    );
  const done = decision?.corrected === null ? "Accepted" : `Corrected to ${quoted(decision?.corrected)}`;
  const claim = erratum && (erratum.suspect ? "it is suspect" : `it should be ${erratum.corrected}`);
  const scope = erratum?.edition ? "Erratum" : `Erratum ${erratum?.id}, for every edition`;
  return [
    decision && said(done, decision.by, is_held !== false && !isUnapplied),
    erratum && [said(`${scope}: ${claim}`, erratum.by, erratum.is_applied), html("small", {}, erratum.proof)],
  ];
}

/** The values that the cell gives, as the build reads them. */
function given({ values, table_failures }) {
  const item = ({ key, column, value, unit, expected, is_suspect }) =>
    html(
      "li",
      {},
      html("span", {}, column, pairs(key) !== pairs(values[0].key) && html("small", {}, pairs(key))),
      html(
        "strong",
        {},
        expected ? "unreadable" : `${value ?? "none"} ${unit}${is_suspect ? ", suspect" : ""}`,
      ),
    );
  return values.length > 0 && section(
    table_failures ? "It gives, once the rest of its table is settled" : "It gives the bundle",
    html("ul", { class: "said", id: "values" }, values.slice(0, VALUES_SHOWN).map(item)),
    values.length > VALUES_SHOWN &&
      html("small", {}, `and ${counted(values.length - VALUES_SHOWN, "more value")}`),
  );
}

function erratumFields({ values }) {
  const select = (name, options) =>
    html("select", { name }, options.map(([value, text]) => html("option", { value }, text)));
  const options = values.map(({ column, value }, at) => [at, `${column} ${value ?? ""}`])
    .filter(([, text], at, all) => all.findIndex((other) => other[1] === text) === at);
  return [
    field("The right value (empty: only flag it as suspect)", html("input", { name: "corrected" })),
    field("Proof, from the catalogue itself", html("input", { name: "proof", required: true })),
    field("At fault", select("blame", Object.entries(BLAMES))),
    options.length > 1 && field("Which of its values", select("value", options)),
  ];
}

export async function showCell(node, place, signal) {
  const item = store.state.queue.find((each) => isAt(each, place));
  const [facts, choices] = [html("div", { class: "facts" }), html("div", { class: "choices" })];
  const viewer = place.spot.bbox && new Viewer(place, signal);
  const query = { spot: JSON.stringify(place.spot) };
  const subject = new Subject({ path: within(place, "cell"), query, node, signal, show });
  const isOpen = () => store.state.queue.some((each) => each.id === item?.id && !each.is_done);
  const isUnapplied = () => isOpen() && item.rule === "decision not applied";

  async function rule(request) {
    if (await subject.act({ ...request, spot: place.spot }) || signal.aborted) return;
    if (item && !isOpen()) advance();
    else offer();
  }

  function ask(request, fields) {
    const buttons = html("div", { class: "row" }, submitButton("Save"), button("Cancel", "Escape", offer));
    fill(choices, form((typed) => rule(request(typed)), fields, buttons));
    choices.querySelector("input").select();
  }

  function offer() {
    const { data } = subject;
    const choice = (label, why, ...rest) => button(html("span", {}, label, html("small", {}, why)), ...rest);
    const shown = field("What the page shows", html("input", { name: "corrected", value: data.shown }));
    const isText = data.spot.bbox && ["cell", "constant"].includes(data.spot.kind) && data.is_held !== null;
    const isDoubted = [...data.findings, ...item?.findings ?? []].some((each) => each.doubt);
    fill(
      choices,
      (isDoubted || (isText && data.decision)) &&
        choice("Accept", "The page shows what was read", "a", () => rule({ do: "accept" })),
      isText &&
        choice(
          "Correct",
          "The page shows something else",
          "c",
          () => ask((typed) => ({ do: "correct", ...typed }), shown),
        ),
      data.values.length > 0 && data.erratum?.edition !== null &&
        choice(
          "Erratum",
          "It was read right, but the print is wrong",
          "e",
          () => ask((erratum) => ({ do: "erratum", erratum }), erratumFields(data)),
        ),
      (data.decision || data.erratum?.edition) &&
        choice("Withdraw", "Take the decision back", "w", () => rule({ do: "withdraw" })),
      data.table_doubts > 1 && lookOver(place, data.table_doubts),
    );
  }

  function show(data) {
    const { spot, values } = data;
    const where = [
      pairs(values[0]?.key ?? []),
      spot.column || values[0]?.column,
      spot.page && `page ${spot.page}`,
    ];
    const isSettled = (data.decision || data.erratum) && !isOpen();
    fill(
      facts,
      heading(spot.kind, place, data.title || spaced(place.name), isSettled && badge("settled", "good")),
      html("p", { class: "faint" }, where.filter(Boolean).join(" · ")),
      spot.bbox && crop(place, spot.page, spot.bbox, CLOSE_UP_PT, 8),
      html("p", { class: "reading" }, "Read as", html("output", {}, spot.read || "(empty)")),
      (isOpen() ? item.findings : data.findings).map((each) => finding(each)),
      rulings(data, isUnapplied()),
      given(data),
    );
    viewer?.repaint();
    if (!choices.querySelector("form")) offer();
  }

  const absence = html("div", { class: "middle faint" }, "This edition has no page to show for it.");
  fill(node, viewer?.node ?? absence, html("aside", {}, facts, choices));
  if (viewer) {
    const others = store.state.queue.filter((each) =>
      each.view === "cell" && each !== item && each.catalogue === place.catalogue && each.spot.bbox
    );
    viewer.paint = (page) => [
      others.filter((each) => each.spot.page === page).map((each) =>
        rectangle(grown(each.spot.bbox, 1.5), { class: "mark other" })
      ),
      page === place.spot.page &&
      rectangle(grown((subject.data ?? place).spot.bbox, 2), { class: "mark spot" }),
    ];
  }
  // The page's whole width, so that the row's label is seen.
  const around = viewer && grown(place.spot.bbox, ABOVE_AND_BELOW_PT).with(0, 0).with(2, Infinity);
  // A decision that was typed by hand may name a page that is not there, and must still be withdrawn.
  await Promise.all([subject.refresh(), viewer && viewer.open(place.spot.page, around).catch(() => {})]);
}
