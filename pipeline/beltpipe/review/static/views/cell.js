// A cell or a constant beside its spot on the page: accept it, correct it, or write an erratum.

import { within } from "../api.js";
import { badge, button, field, fill, form, html, submitButton } from "../dom.js";
import { advance, isAt } from "../places.js";
import { store } from "../store.js";
import { Subject } from "../subject.js";
import { grown, rectangle } from "../viewer/boxes.js";
import { Viewer } from "../viewer/viewer.js";
import { pairs, quoted, spaced } from "../words.js";
import { crop } from "./crop.js";
import { finding, heading } from "./parts.js";

const CLOSE_UP_PT = [84, 26];
const ABOVE_AND_BELOW_PT = 150;

function ruled({ decision, erratum }) {
  if (erratum) {
    return `Erratum: ${erratum.suspect ? "suspect" : `it should be ${erratum.corrected}`}. ${erratum.proof}`;
  }
  if (!decision) return "";
  const what = decision.corrected === null ? "Accepted" : `Corrected to ${quoted(decision.corrected)}`;
  return decision.by ? `${what} by ${decision.by}.` : `${what}.`;
}

function correction(shown, rule) {
  return [
    ({ corrected }) =>
      rule(`Corrected ${quoted(shown)} to ${quoted(corrected)}`, { verdict: "correct", corrected }),
    field("What the page shows", html("input", { name: "corrected", value: shown })),
  ];
}

function erratum(shown, rule) {
  const blames = [["maker", "The maker's print"], ["conversion", "The conversion to text"], [
    "unknown",
    "Unknown",
  ]];
  return [
    (erratum) => rule(`Wrote an erratum for ${quoted(shown)}`, { verdict: "erratum", erratum }),
    field("The right value (empty: only flag it as suspect)", html("input", { name: "corrected" })),
    field("Proof, from the catalogue itself", html("input", { name: "proof", required: true })),
    field(
      "At fault",
      html("select", { name: "blame" }, blames.map(([value, text]) => html("option", { value }, text))),
    ),
  ];
}

export async function showCell(node, place, signal) {
  const { spot } = place;
  const item = store.state.queue.find((each) => isAt(each, place));
  const [facts, choices] = [html("div"), html("div", { class: "choices" })];
  const viewer = spot.bbox && new Viewer(place, signal);
  const query = { spot: JSON.stringify(spot) };
  const subject = new Subject({ path: within(place, "cell"), query, node, signal, show });

  async function rule(summary, ruling) {
    const isSaved = await subject.act(summary, () => ({ ...ruling, spot, by: store.reviewer }));
    if (!isSaved || signal.aborted) return;
    if (item && ruling.verdict !== "withdraw") advance();
    else offer();
  }

  function ask(question) {
    const [submit, ...fields] = question(subject.data.decision?.corrected ?? subject.data.read, rule);
    fill(
      choices,
      form(
        submit,
        fields,
        html("div", { class: "row" }, submitButton("Save"), button("Cancel", "Escape", offer)),
      ),
    );
    choices.querySelector("input").select();
  }

  function offer() {
    const { data } = subject;
    const choice = (label, why, ...rest) => button(html("span", {}, label, html("small", {}, why)), ...rest);
    const accept = () => rule(`Accepted ${quoted(data.read)}`, { verdict: "accept" });
    const withdraw = () => rule(`Withdrew the decision on ${quoted(data.read)}`, { verdict: "withdraw" });
    fill(
      choices,
      (item?.findings.some((each) => each.doubt) || data.decision) &&
        choice("Accept", "The page shows what was read", "a", accept),
      spot.bbox && choice("Correct", "The page shows something else", "c", () => ask(correction)),
      data.key.length > 0 &&
        choice("Erratum", "It was read right, but the print is wrong", "e", () => ask(erratum)),
      ruled(data) && choice("Withdraw", "Take the decision back", "w", withdraw),
    );
  }

  function show(data) {
    const where = [pairs(data.key), spot.column, spot.page && `page ${spot.page}`].filter(Boolean).join(
      " · ",
    );
    fill(
      facts,
      heading(
        spot.kind,
        place,
        data.title || spaced(place.name),
        ruled(data) && badge("settled", "good"),
      ),
      html("p", { class: "faint" }, where),
      spot.bbox && crop(place, spot.page, spot.bbox, CLOSE_UP_PT, 8),
      html("p", { class: "reading" }, "Read as", html("output", {}, data.read || "(empty)"), data.unit),
      item?.findings.map((each) => finding(each)),
      ruled(data) && html("p", { class: "finding", "data-tone": "good" }, ruled(data)),
    );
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
      page === spot.page && rectangle(grown(spot.bbox, 2), { class: "mark spot" }),
    ];
  }
  // The page's whole width, so that the row's label is seen.
  const around = spot.bbox && grown(spot.bbox, ABOVE_AND_BELOW_PT).with(0, 0).with(2, Infinity);
  await Promise.all([subject.refresh(), viewer?.open(spot.page, around)]);
}
