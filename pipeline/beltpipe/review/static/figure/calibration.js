// Calibrating an axis: two ticks, each snapped to the drawing and given its value, and then the scale.

import { get, within } from "../api.js";
import { button, field, form, html, submitButton } from "../dom.js";
import { line } from "../viewer/boxes.js";

export const AXES = ["horizontal", "vertical"];
const SNAP_RADIUS_PX = 9;

function crossing(along, position, [x0, top, x1, bottom]) {
  const ends = along === "horizontal"
    ? [[position, top], [position, bottom]]
    : [[x0, position], [x1, position]];
  return line(ends, { class: "mark sketch open" });
}

/** Resolves to the tick's position and value. Never resolves if the tool is put away. */
function tick(viewer, along, instruction, earlier) {
  const sketch = (...positions) => viewer.sketch(positions.map((at) => crossing(along, at, viewer.pageBox)));
  return new Promise((resolve) => {
    async function click([x, y]) {
      const query = { x, y, axis: along, radius: SNAP_RADIUS_PX * viewer.unit };
      const snapped = get(within(viewer.place, "pages", viewer.page, "snap"), query);
      const position = snapped.then(({ position }) => position ?? [x, y][AXES.indexOf(along)]);
      const note = html("small", {}, "Snapping…");
      const submit = async ({ text }) => {
        const { number } = await get(["number"], { text });
        resolve([Number((await position).toFixed(2)), number]);
      };
      const value = field(
        "Value at this tick",
        html("input", { name: "text", inputmode: "decimal", required: true }),
      );
      viewer.ask([x, y], form(submit, value, note, submitButton("OK")));
      note.textContent = (await snapped).position === null
        ? "No tick is near, so it is where you clicked."
        : "Snapped to the drawing.";
      if (note.isConnected) sketch(...earlier, await position);
    }
    viewer.use(instruction, { click });
    sketch(...earlier);
  });
}

/** Resolves to the axis, as a hint gives it. */
export async function calibration(viewer, figure, along) {
  const { name, unit } = figure.axes[along];
  const axis = `the ${along} axis (${[name, unit].filter(Boolean).join(", ")})`;
  const first = await tick(viewer, along, `Click a tick near one end of ${axis}.`, []);
  const last = await tick(viewer, along, `Click a tick near the other end of ${axis}.`, [first[0]]);
  const scale = Math.min(first[1], last[1]) <= 0 ? "linear" : await new Promise((resolve) => {
    const choices = [
      button("Linear", "1", () => resolve("linear")),
      button("Logarithmic", "2", () => resolve("log")),
    ];
    viewer.use(`Is the ${along} scale linear or logarithmic?`, { buttons: choices });
  });
  viewer.rest();
  return { scale, at: [first, last] };
}
