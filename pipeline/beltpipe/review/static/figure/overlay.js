// A figure's reading, drawn over its page.

import { svg } from "../dom.js";
import { dots, line, polygon, rectangle } from "../viewer/boxes.js";
import { short } from "../words.js";

// The reports' colours: told apart with the common kinds of colour blindness.
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#8e44ad", "#b8860b", "#cc79a7", "#56a4d9"];
const UNUSED = "#7a828c";
const HANDLES_A_LINE = 14;
const HANDLES_A_ZONE = 60;
const FOOT_SHARE = 0.05;

export function colourOf(figure, name) {
  const used = figure.shapes.map((each) => each.used_as);
  const names = [
    ...new Set([...figure.naming?.values ?? [], ...figure.fits.map((fit) => fit.name), ...used]),
  ];
  return name === null ? UNUSED : COLOURS[names.indexOf(name) % COLOURS.length];
}

export function titleOf({ used_as, label, is_dropped }) {
  if (used_as !== null) return used_as || "the line";
  return is_dropped ? "dropped" : label ? `“${label}”, not used` : "no name";
}

/** A dotted line at each tick, where the calibration puts its value. */
function checkGrid({ bbox: [, top, , bottom], axes }) {
  const tick = (offsets) => ({ value, line: [[x, y], end] }) => [
    line([[x, y], end], { class: "mark grid" }),
    svg("text", { class: "tag tick", x, y, ...offsets(y) }, short(value)),
  ];
  // Below the lowest line, a value would hide a printed label.
  const beside = (y) => ({ dx: "0.3em", dy: bottom - y < FOOT_SHARE * (bottom - top) ? "-1.5em" : "1.1em" });
  return [
    axes.horizontal.grid.map(tick(() => ({ dx: "0.2em", dy: "-0.4em" }))),
    axes.vertical.grid.map(tick(beside)),
  ];
}

/** `tools` gets the tool for each element that can be clicked or dragged. */
export function overlay(figure, actions, tools) {
  const live = (node, tool) => (tools.set(node, tool), node);
  const group = (name, ...shapes) => svg("g", { color: colourOf(figure, name) }, shapes);
  const handles = (drawn, points, most, isByHand) =>
    points.map((point, at) =>
      (isByHand(at) || at % Math.ceil(points.length / most) === 0 || at === points.length - 1) &&
      live(
        dots([point], { class: `mark handle${isByHand(at) ? " hand" : ""}` }),
        actions.moving(drawn, point),
      )
    );
  const shapes = figure.shapes.map((drawn) => {
    const standing = `${drawn.used_as === null ? " unused" : ""}${drawn.is_doubted ? " doubted" : ""}`;
    const [draw, kind] = figure.is_zones ? [polygon, "zone"] : [line, "series"];
    return group(
      drawn.used_as,
      live(draw(drawn.path, { class: `mark ${kind}${standing}` }), actions.naming(drawn)),
    );
  });
  const names = figure.shapes.map((drawn) => {
    const [x, y] = drawn.at;
    return group(
      drawn.used_as,
      svg("text", { class: "tag", x, y, dy: "0.35em", "text-anchor": "middle" }, titleOf(drawn)),
    );
  });
  const fits = figure.fits.map((fit) => {
    const drawn = fit.can_move && figure.shapes.find(({ used_as }) => used_as === fit.name);
    return group(
      fit.name,
      polygon([...fit.low, ...fit.high.toReversed()], { class: "mark fit-band" }),
      line(fit.spline, { class: "mark spline" }),
      drawn && handles(drawn, fit.points, HANDLES_A_LINE, (at) => fit.by_hand[at]),
    );
  });
  const corners = figure.shapes.filter(({ used_as }) => figure.is_zones && used_as !== null).map((zone) =>
    group(zone.used_as, handles(zone, zone.path, HANDLES_A_ZONE, () => zone.by_hand))
  );
  const ignored = figure.ignored.map((box) => rectangle(box, { class: "mark ignored" }));
  return [figure.has_chart && checkGrid(figure), ignored, shapes, fits, names, corners];
}
