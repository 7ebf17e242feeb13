// Tools for the viewer that tables and figures share. A tool may have `click`, `drag` and `drop`.

import { button } from "../dom.js";
import { between, dots, line, rectangle, rounded, sides } from "./boxes.js";

const MIN_BOX_PT = 2;

export function boxing(viewer, done) {
  return {
    drag: (from, to) => viewer.sketch(rectangle(between(from, to), { class: "mark sketch" })),
    drop(from, to) {
      const box = between(from, to);
      if (Math.min(...sides(box)) < MIN_BOX_PT) return viewer.sketch();
      viewer.rest();
      done(rounded(box, 1));
    },
  };
}

/** Click at least `least` points, then finish. */
export function pointing(viewer, least, done) {
  const points = [];
  const finish = button("Finish", "Enter", () => points.length >= least && done(points), {
    class: "primary",
  });
  const draw = () =>
    viewer.sketch(line(points, { class: "mark sketch open" }), dots(points, { class: "mark hand" }));
  const back = () => {
    points.pop();
    draw();
  };
  return {
    buttons: [finish, button("Undo the click", "u", back)],
    click(point) {
      points.push(rounded(point));
      draw();
    },
  };
}
