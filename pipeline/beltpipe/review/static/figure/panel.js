// Beside a figure: what is wrong, the tools, the axes, the lines, and the hints given so far.

import { badge, button, field, form, html, section, svg } from "../dom.js";
import { advance } from "../places.js";
import { grown } from "../viewer/boxes.js";
import { findings, givenHints, heading, waysOut } from "../views/parts.js";
import { counted, sentence, short } from "../words.js";
import { AXES } from "./calibration.js";
import { colourOf, titleOf } from "./overlay.js";
import { worstResidual } from "./residuals.js";

const STATES = {
  read: ["read", "good"],
  suspect: ["read, but suspect", "warn"],
  doubted: ["in doubt", "warn"],
  failed: ["needs help", "bad"],
  absent: ["not read", "plain"],
};
const AROUND_PT = 40;
const LEAST_SHOWN_PCT = 0.01;

/** A failure's own cure is lines to type. This is what to click instead. */
function nextStep({ state, has_chart, shapes, is_zones, naming, findings, fits }) {
  const lost = (naming?.values ?? []).filter((name) => !shapes.some((each) => each.used_as === name));
  if (state === "absent") {
    return "Nothing was read. If this edition prints the chart, turn to its page and box it; if not, say so below.";
  }
  if (!has_chart) return "Calibrate the chart. If it is not the one in view, turn to its page and box it.";
  if (fits.some((fit) => !fit.domain.length)) {
    return "No smooth curve fits a line. Trace it again with more clicks, drag the points that stray, or drop it.";
  }
  const left = shapes.filter((each) => each.used_as === null && !each.is_dropped).length;
  if (state === "read") {
    const grey = left ? ` The bundle lacks the ${counted(left, is_zones ? "grey zone" : "grey line")}.` : "";
    return `Check that the dotted grid and each name agree with the print.${grey}`;
  }
  if (findings.every((each) => each.doubt)) {
    return "Mend what is doubted, or accept it if the reading is right.";
  }
  if (shapes.some((each) => titleOf(each) === "no name")) {
    return `Click each grey ${is_zones ? "zone" : "line"}, and name or drop it.`;
  }
  const missing = lost.length ? `what is missing: ${lost.join(", ")}` : !shapes.length && "each in turn";
  return missing && `${is_zones ? "Place the corners of" : "Trace"} ${missing}.`;
}

function tools({ has_chart, is_zones }, actions) {
  const tool = (label, key, start, attributes) =>
    button(label, key, () => actions.onThisPage(start), attributes);
  return html(
    "div",
    { class: "tools" },
    tool("Calibrate", "c", () => actions.calibrate(...AXES), { class: !has_chart && "primary" }),
    tool("Box the chart", "r", () => actions.dragBox("box", "Drag a box round the chart, with its labels.")),
    !is_zones && tool("Trace a line", "t", () => actions.trace(), { disabled: !has_chart }),
    tool(is_zones ? "Place a zone" : "Place points", "p", () => actions.place(), { disabled: !has_chart }),
    tool("Ignore a box", "i", () => actions.dragBox("ignore", "Drag a box round what is no data.")),
    tool("Swap axes", "s", () => actions.send({ do: "swap_axes" })),
  );
}

function axis(figure, along, actions) {
  const { name, unit, scale, ends } = figure.axes[along];
  const tidy = (value) =>
    Math.abs(value) < (ends[1] - ends[0]) / 500 && scale !== "log" ? "0" : short(value, 3);
  const label = [
    html("span", {}, along === "vertical" ? "↕" : "↔"),
    html("strong", {}, name),
    html("small", {}, scale ? `${scale}, ${ends.map(tidy).join(" to ")} ${unit}` : "not calibrated"),
  ];
  const calibrate = () => actions.onThisPage(() => actions.calibrate(along));
  return html(
    "li",
    {},
    button(label, null, calibrate, { class: "plain", title: `Calibrate the ${along} axis` }),
  );
}

function drawnItems(figure, actions) {
  const swatch = (name) =>
    svg(
      "svg",
      { class: "swatch", viewBox: "0 0 2 2" },
      svg("circle", { cx: 1, cy: 1, r: 1, fill: colourOf(figure, name) }),
    );
  // A band is a share of the value on a log axis, and in the axis's unit on a linear one.
  const width = ({ scale, unit }, half) =>
    scale === "log" ? `${short(100 * half, 2)} %` : `${short(half, 2)} ${unit}`;
  const quality = ({ used_as, band }) => {
    const fit = figure.fits.find((each) => each.name === used_as);
    const [x, y] = AXES.map((along) => figure.axes[along]).sort((one) => one.name === figure.x_name ? -1 : 1);
    if (band) return `±${width(x, band[0])}, ±${width(y, band[1])}`;
    if (!fit?.domain.length) return fit ? "no fit" : "";
    const [miss, byHand] = [
      Math.max(worstResidual(fit), LEAST_SHOWN_PCT),
      fit.by_hand.filter(Boolean).length,
    ];
    const domain = fit.domain.map((end) => short(end)).join(" to ");
    return [`within ${short(miss, 2)} %`, byHand && `${byHand} by hand`, domain, fit.suspect && "suspect"]
      .filter(Boolean).join(", ");
  };
  const next = figure.shapes.find((drawn) => titleOf(drawn) === "no name");
  return figure.shapes.map((drawn) => {
    const name = drawn.used_as;
    const label = [swatch(name), html("strong", {}, titleOf(drawn)), html("small", {}, quality(drawn))];
    const open = async () => {
      if (actions.viewer.page !== figure.page) {
        await actions.viewer.open(figure.page, grown(figure.bbox, AROUND_PT));
      }
      actions.naming(drawn).click(drawn.at);
    };
    return html("li", {}, button(label, drawn === next ? "n" : null, open, { class: "plain" }));
  });
}

function candidates({ candidates }, actions) {
  const item = ({ page, region, titles }) => {
    const look = () => actions.viewer.open(page, grown(region, AROUND_PT));
    const choose = () =>
      look().then(() => actions.onThisPage(() => actions.send({ do: "box", box: region })));
    const name = button(`Page ${page}: ${titles.join(" against ")}`, null, look, { class: "plain" });
    return html("li", { class: "row" }, name, button("Choose", null, choose));
  };
  return candidates.length > 0 && section("It may be one of these", html("ul", {}, candidates.map(item)));
}

function sideScales({ side_scales, page }, actions) {
  const input = html("input", {
    name: "name",
    value: side_scales.join(" "),
    placeholder: "such as: 20 28 ignore",
  });
  const save = ({ name }) => actions.send({ do: "side_scales", name, page });
  return form(save, field("Side scales, from the frame outward", input));
}

export function panel(subject, place, actions) {
  const figure = subject.data;
  const [items, isAside] = [drawnItems(figure, actions), figure.is_set_aside];
  const isDone = isAside || !figure.findings.length;
  const look = ({ page, bbox }) => actions.viewer.open(page, grown(bbox, AROUND_PT));
  const remarks = figure.remarks.map((remark) => html("small", {}, sentence(remark)));
  const suspects = figure.fits.filter((fit) => fit.suspect).map(({ name, suspect }) =>
    `${name ? `The line ${name}` : "The line"} is published as suspect. ${suspect} Trace it to mend that.`
  );
  const state = isAside ? "absent" : figure.state === "read" && suspects.length ? "suspect" : figure.state;
  const cautions = suspects.map((text) => html("p", { class: "finding", "data-tone": "warn" }, text));
  return [
    heading("figure", place, figure.title, badge(...STATES[state])),
    !isAside && [findings(subject, place, look), cautions, html("p", { class: "next" }, nextStep(figure))],
    candidates(figure, actions),
    tools(figure, actions),
    html("ul", { class: "drawn" }, AXES.map((along) => axis(figure, along, actions))),
    items.length > 0 &&
    section("Click one to name or drop it", html("ul", { class: "drawn", id: "drawn" }, items)),
    figure.side_scales && sideScales(figure, actions),
    givenHints(subject),
    remarks.length > 0 &&
    html("details", {}, html("summary", {}, counted(remarks.length, "remark")), remarks),
    waysOut(subject, place, figure.page),
    button(isDone ? "Done" : "Skip", "d", advance, { class: isDone ? "primary last" : "last" }),
  ];
}
