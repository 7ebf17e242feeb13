// Beside a figure: what is wrong, the tools, the axes, the lines, and the hints given so far.

import { badge, button, field, form, html, section, svg } from "../dom.js";
import { advance } from "../places.js";
import { grown } from "../viewer/boxes.js";
import { findings, givenHints, heading, waysOut } from "../views/parts.js";
import { counted, sentence, short } from "../words.js";
import { AXES, quantityOn, valueAt } from "./axes.js";
import { colourOf, titleOf } from "./overlay.js";
import { worstResidual } from "./residuals.js";

const STATES = {
  read: ["read", "good"],
  doubted: ["in doubt", "warn"],
  failed: ["needs help", "bad"],
  absent: ["not read", "plain"],
};
const AROUND_DOUBT_PT = 40;
const LEAST_SHOWN_PCT = 0.01;

/** A failure's own cure is lines to type. This is what to click instead. */
function nextStep({ state, help, horizontal, series, zones, naming, findings }) {
  const thing = naming.what === "zone" ? "zone" : "line";
  const drawn = [...series, ...zones];
  const lost = naming.values.filter((name) => !drawn.some((each) => each.used_as === name));
  if (help.hint.absent) return "";
  if (state === "absent") {
    return "Nothing was read. If this edition prints the chart, turn to its page and box it; if not, say so below.";
  }
  if (!horizontal) return "Calibrate the chart. If it is not the one in view, turn to its page and box it.";
  if (state === "read") return "Check that the dotted grid and each name agree with the print.";
  if (findings.every((each) => each.doubt)) {
    return "Mend what is doubted, or accept it if the reading is right.";
  }
  if (drawn.some((each) => titleOf(each) === "no name")) {
    return `Click each grey ${thing}, and name or drop it.`;
  }
  return lost.length ? `${thing === "zone" ? "Place" : "Trace"} what is missing: ${lost.join(", ")}.` : "";
}

function tools(figure, actions) {
  const needsAxes = { disabled: !figure.horizontal };
  return html(
    "div",
    { class: "tools" },
    button("Calibrate", "c", () => actions.calibrate(...AXES), {
      class: figure.horizontal ? null : "primary",
    }),
    button("Box the chart", "r", () => actions.box()),
    button("Trace a line", "t", () => actions.trace(), {
      disabled: !figure.horizontal || figure.naming.what === "zone",
    }),
    button("Place points", "p", () => actions.place(), needsAxes),
    button("Ignore a box", "i", () => actions.ignore()),
    button("Swap axes", "s", () => actions.swapAxes()),
  );
}

function axis(figure, along, actions) {
  const [given, k, { name, unit }] = [figure[along], AXES.indexOf(along), quantityOn(figure, along)];
  const ends = given && [k, k + 2].map((edge) => valueAt(given, figure.bbox[edge])).sort((a, b) => a - b);
  const tidy = (value) =>
    Math.abs(value) < (ends[1] - ends[0]) / 500 && given.scale !== "log" ? "0" : short(value, 3);
  const reading = given ? `${given.scale}, ${ends.map(tidy).join(" to ")} ${unit}` : "not calibrated";
  const label = [
    html("span", {}, k ? "↕" : "↔"),
    html("strong", {}, name),
    html("small", {}, reading),
  ];
  return html(
    "li",
    {},
    button(label, null, () => actions.calibrate(along), {
      class: "plain",
      title: `Calibrate the ${along} axis`,
    }),
  );
}

function drawnItems(figure, actions) {
  const swatch = (name) =>
    svg(
      "svg",
      { class: "swatch", viewBox: "0 0 2 2" },
      svg("circle", { cx: 1, cy: 1, r: 1, fill: colourOf(figure, name) }),
    );
  const quality = (name) => {
    const fit = figure.fits.find((each) => each.name === name);
    if (!fit) return "";
    const byHand = fit.by_hand.filter(Boolean).length;
    return fit.error
      ? "no fit"
      : `within ${short(Math.max(worstResidual(fit), LEAST_SHOWN_PCT), 2)} %${
        byHand ? `, ${byHand} by hand` : ""
      }`;
  };
  const label = (name, title) => [swatch(name), html("strong", {}, title), html("small", {}, quality(name))];
  const entries = [["labels", figure.series], ["zones", figure.zones]].flatMap(([key, all]) =>
    all.map((drawn) => [key, drawn])
  );
  const next = entries.find(([, drawn]) => titleOf(drawn) === "no name")?.[1];
  const item = ([key, drawn]) => {
    const open = () => actions.naming(key, drawn).click(drawn.path[Math.floor(drawn.path.length / 2)]);
    return html(
      "li",
      {},
      button(label(drawn.used_as, titleOf(drawn)), drawn === next ? "n" : null, open, { class: "plain" }),
    );
  };
  const placed = figure.fits.filter((fit) => !figure.series.some(({ used_as }) => used_as === fit.name));
  return [
    ...entries.map(item),
    ...placed.map(({ name }) => html("li", { class: "plain" }, label(name, name || "the line"))),
  ];
}

function candidates({ candidates }, actions) {
  const item = (candidate) =>
    html(
      "li",
      { class: "row" },
      button(`Page ${candidate.page}: ${candidate.title}`, null, () =>
        actions.viewer.open(candidate.page, grown(candidate.region, AROUND_DOUBT_PT)), { class: "plain" }),
      button("Choose", null, () =>
        actions.choose(candidate)),
    );
  return candidates.length > 0 && section("It may be one of these", html("ul", {}, candidates.map(item)));
}

function sideScales({ help }, actions) {
  const input = html("input", {
    name: "typed",
    value: help.hint.side_scales?.join(" "),
    placeholder: "such as: 20 28 ignore",
  });
  return form(
    ({ typed }) => actions.nameSideScales(typed),
    field("Side scales, from the frame outward", input),
  );
}

export function panel(subject, place, actions) {
  const figure = subject.data;
  const [items, isKept] = [drawnItems(figure, actions), Boolean(figure.help.carry_over)];
  const isDone = isKept || !figure.findings.length;
  const look = ({ page, bbox }) => actions.viewer.open(page, grown(bbox, AROUND_DOUBT_PT));
  const remarks = figure.remarks.map((remark) => html("small", {}, sentence(remark)));
  return [
    heading("figure", place, figure.title, badge(...STATES[isKept ? "absent" : figure.state])),
    !isKept && findings(subject, place, look),
    !isKept && html("p", { class: "next" }, nextStep(figure)),
    candidates(figure, actions),
    tools(figure, actions),
    html("ul", { class: "drawn" }, AXES.map((along) => axis(figure, along, actions))),
    items.length > 0 &&
    section("Click one to name or drop it", html("ul", { class: "drawn", id: "drawn" }, items)),
    figure.has_side_scales && sideScales(figure, actions),
    givenHints(subject),
    remarks.length > 0 &&
    html("details", {}, html("summary", {}, counted(remarks.length, "remark")), remarks),
    waysOut(subject, (help) => help.hint = { absent: true }),
    button(isDone ? "Done" : "Skip", "d", advance, { class: isDone ? "primary last" : "last" }),
  ];
}
