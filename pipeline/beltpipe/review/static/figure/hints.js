// What each action does to a figure's hint. All of these change it in place.

import { short } from "../words.js";
import { AXES, positionOf, valueAt } from "./axes.js";

/** Positions mean nothing on another page, so a hint that moves there starts afresh. */
export function onPage(hint, page) {
  for (const key of Object.keys(hint)) if (key === "absent" || (hint.page ?? page) !== page) delete hint[key];
  hint.page = page;
}

/** `key` is "labels" for a line and "zones" for a zone. A name of null drops it. */
export function name(hint, key, drawn, label) {
  const names = hint[key] ??= {};
  delete names[drawn.label];
  const followed = key === "labels" && hint.follow?.[drawn.label];
  if (followed) delete hint.follow[drawn.label];
  if (followed && label !== null) hint.follow[label] = followed;
  else if (label !== null) names[label] = drawn.at;
  else if (!followed) names[freeIgnore(names)] = drawn.at;
}

function freeIgnore(names) {
  let count = 1;
  while (`ignore ${count}` in names) count++;
  return `ignore ${count}`;
}

/** Names point at printed values, so they are restated to stay on their lines. */
export function calibrate(hint, along, axis, before) {
  hint[along] = axis;
  if (!before) return;
  const k = AXES.indexOf(along);
  for (const point of [hint.labels, hint.zones].flatMap((names) => Object.values(names ?? {}))) {
    point[k] = Number(short(valueAt(axis, positionOf(before, point[k])), 6));
  }
}

export function follow(hint, label, points) {
  delete hint.labels?.[label];
  (hint.follow ??= {})[label] = points;
}

/** `owner` is { line } or { zone }. */
export function place(hint, owner, points, by) {
  const others = (hint.placed ?? []).filter(({ zone }) => !owner.zone || zone !== owner.zone);
  hint.placed = [...others, { ...owner, points, by }];
}

/** A point that was placed by hand moves; one of the trace gives way to a new one. */
export function move(hint, line, from, to, by) {
  const isIt = (point) => Math.hypot(point[0] - from[0], point[1] - from[1]) < 0.05;
  const stretch = hint.placed?.find(({ points }) => points.some(isIt));
  if (stretch) {
    Object.assign(stretch, { points: stretch.points.map((point) => isIt(point) ? to : point), by });
  } else place(hint, { line }, [to], by);
}
