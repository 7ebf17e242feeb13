// A figure with its reading over the original, its residuals below, and its panel beside it.

import { within } from "../api.js";
import { fill, html } from "../dom.js";
import { Subject } from "../subject.js";
import { grown } from "../viewer/boxes.js";
import { Viewer } from "../viewer/viewer.js";
import { withBuildFindings } from "../views/parts.js";
import { Actions } from "./actions.js";
import { overlay } from "./overlay.js";
import { panel } from "./panel.js";
import { residuals } from "./residuals.js";

// Round a frame, room for its labels. Of a chart that could not be read, only a part may be known.
const MARGINS_PT = { frame: 50, box: 30, guess: 150 };

export function showFigure(node, place, signal) {
  const [viewer, side, foot] = [new Viewer(place, signal), html("aside"), html("div")];
  const subject = new Subject({
    path: within(place, "figures", place.name),
    node,
    signal,
    show,
    amend: withBuildFindings(place),
  });
  const [actions, tools] = [new Actions(viewer, subject), new WeakMap()];
  let shown;
  viewer.paint = (page) => page === subject.data.page && overlay(subject.data, actions, tools);
  viewer.grab = (target) => tools.get(target);

  async function show(figure) {
    fill(side, panel(subject, place, actions));
    fill(foot, !figure.is_zones && residuals(figure));
    viewer.repaint();
    const page = figure.page ?? viewer.page ?? 1;
    const isBoxed = figure.hints.some(({ key }) => key === "region");
    const known = figure.has_chart ? "frame" : isBoxed ? "box" : "guess";
    // The page stays where it is under the pointer, unless there is a new frame to show.
    if (page === viewer.page && (known === shown || known === "guess")) return;
    shown = known;
    await viewer.open(page, figure.bbox && grown(figure.bbox, MARGINS_PT[known]));
  }

  fill(node, html("div", { class: "stack" }, viewer.node, foot), side);
  return subject.refresh();
}
