// A figure's reading, drawn over its page.

import { svg } from "../dom.js";
import { dots, line, polygon, rectangle } from "../viewer/boxes.js";
import { short } from "../words.js";
import { positionOf, roundValues } from "./axes.js";

// The reports' colours: told apart with the common kinds of colour blindness.
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#8e44ad", "#b8860b", "#cc79a7", "#56a4d9"];
const UNUSED = "#7a828c";
const HANDLES_A_LINE = 14;
const FOOT_SHARE = 0.05;

export function colourOf(figure, name) {
  const used = [...figure.series, ...figure.zones].map((each) => each.used_as);
  const names = [...new Set([...figure.naming.values, ...figure.fits.map((fit) => fit.name), ...used])];
  return name === null ? UNUSED : COLOURS[names.indexOf(name) % COLOURS.length];
}

export function titleOf({ used_as, label }) {
  if (used_as !== null) return used_as || "the line";
  return label.toLowerCase().startsWith("ignore") ? "dropped" : label ? `“${label}”, not used` : "no name";
}

function scales({ bbox: [x0, top, x1, bottom], horizontal, vertical }) {
  const tag = (x, y, text, attributes) =>
    svg("text", { class: "tag tick", x, y, ...attributes }, short(text));
  return [
    roundValues(horizontal, x0, x1).map((value) => {
      const x = positionOf(horizontal, value);
      return [
        line([[x, top], [x, bottom]], { class: "mark grid" }),
        tag(x, bottom, value, { dy: "-0.4em", dx: "0.2em" }),
      ];
    }),
    roundValues(vertical, top, bottom).map((value) => {
      const y = positionOf(vertical, value);
      // Below the lowest line, it would hide a printed label.
      const dy = bottom - y < FOOT_SHARE * (bottom - top) ? "-1.5em" : "1.1em";
      return [
        line([[x0, y], [x1, y]], { class: "mark grid" }),
        tag(x0, y, value, { dy, dx: "0.3em" }),
      ];
    }),
  ];
}

/** `tools` gets the tool for each element that can be clicked or dragged. */
export function overlay(figure, actions, tools) {
  const live = (node, tool) => (tools.set(node, tool), node);
  const { hint } = figure.help;
  const standing = (drawn) =>
    `${drawn.used_as === null ? " unused" : ""}${drawn.doubts.length ? " doubted" : ""}`;
  const tag = (drawn, [x, y]) =>
    svg("text", { class: "tag", x, y, dy: "0.35em", "text-anchor": "middle" }, titleOf(drawn));
  const group = (name, ...shapes) => svg("g", { color: colourOf(figure, name) }, shapes);
  const zones = figure.zones.map((zone) =>
    group(
      zone.used_as,
      live(polygon(zone.path, { class: `mark zone${standing(zone)}` }), actions.naming("zones", zone)),
      tag(zone, [positionOf(figure.horizontal, zone.at[0]), positionOf(figure.vertical, zone.at[1])]),
    )
  );
  const series = figure.series.map((each) =>
    group(
      each.used_as,
      live(line(each.path, { class: `mark series${standing(each)}` }), actions.naming("labels", each)),
    )
  );
  // Each on its own line, and staggered, since lines may lie close together.
  const names = figure.series.map((each, at, all) =>
    group(each.used_as, tag(each, each.path[Math.floor(each.path.length * (at + 1) / (all.length + 1))]))
  );
  const fits = figure.fits.map((fit) => {
    const every = Math.ceil(fit.points.length / HANDLES_A_LINE);
    const handles = fit.points.map((point, at) =>
      (fit.by_hand[at] || at % every === 0 || at === fit.points.length - 1) &&
      live(
        dots([point], { class: `mark handle${fit.by_hand[at] ? " hand" : ""}` }),
        actions.moving(fit, point),
      )
    );
    const band = polygon([...fit.low, ...fit.high.toReversed()], { class: "mark fit-band" });
    return group(fit.name, band, line(fit.spline, { class: "mark spline" }), handles);
  });
  const corners = (hint.placed ?? []).filter(({ zone }) => zone).flatMap(({ points }) => points);
  return [
    figure.bbox && figure.horizontal && scales(figure),
    (hint.ignore ?? []).map((box) => rectangle(box, { class: "mark ignored" })),
    zones,
    series,
    fits,
    names,
    corners.map((point) => live(dots([point], { class: "mark handle hand" }), actions.moving({}, point))),
  ];
}
