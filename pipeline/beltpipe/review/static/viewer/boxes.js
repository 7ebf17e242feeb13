// Boxes on a page, [x0, top, x1, bottom], and the shapes that mark things there.

import { svg } from "../dom.js";

export const sides = ([x0, top, x1, bottom]) => [x1 - x0, bottom - top];
export const grown = ([x0, top, x1, bottom], by) => [x0 - by, top - by, x1 + by, bottom + by];
export const rounded = (numbers, digits = 2) => numbers.map((number) => Number(number.toFixed(digits)));

export function between([ax, ay], [bx, by]) {
  return [Math.min(ax, bx), Math.min(ay, by), Math.max(ax, bx), Math.max(ay, by)];
}

export function clipped(box, outer) {
  return box.map((edge, at) => Math.min(Math.max(edge, outer[at % 2]), outer[at % 2 + 2]));
}

/** Whether they share most of the larger one. */
export function overlaps(a, b) {
  const area = (box) => sides(box)[0] * sides(box)[1];
  return 2 * area(clipped(a, b)) > Math.max(area(a), area(b));
}

export function placing(box) {
  const [width, height] = sides(box);
  return { x: box[0], y: box[1], width, height };
}

export const rectangle = (box, attributes) => svg("rect", { ...placing(box), ...attributes });
export const line = (points, attributes) => svg("polyline", { points: points.join(" "), ...attributes });
export const polygon = (points, attributes) => svg("polygon", { points: points.join(" "), ...attributes });

/** Lines of no length, whose round caps keep their size at any zoom. */
export function dots(points, attributes) {
  return svg("path", { d: points.map(([x, y]) => `M${x} ${y}h0`).join(""), ...attributes });
}
