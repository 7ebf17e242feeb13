// What lies under the pointer, enlarged, in whichever corner the pointer is not.

import { html, svg } from "../dom.js";
import { Layer } from "./pictures.js";

const SIDE_PX = 170;
const POWER = 4;

export class Magnifier {
  constructor(place, pictures, marks) {
    this.sharp = new Layer(place);
    const copy = (node) => svg("use", { href: `#${node.id}` });
    this.glass = svg(
      "svg",
      { width: SIDE_PX, height: SIDE_PX },
      copy(pictures),
      this.sharp.node,
      copy(marks),
    );
    this.node = html("div", { class: "magnifier", hidden: true }, this.glass);
  }

  follow(viewer, [x, y], isOnLeft) {
    const unit = viewer.unit / POWER;
    const side = SIDE_PX * unit;
    this.node.hidden = false;
    this.node.classList.toggle("right", isOnLeft);
    this.glass.setAttribute("viewBox", [x - side / 2, y - side / 2, side, side].join(" "));
    this.glass.style.setProperty("--px", `${unit}px`);
    // One picture serves until the pointer has moved on by about the glass's width.
    const [left, top] = [x, y].map((at) => (Math.floor(at / side) - 1) * side);
    this.sharp.show(
      viewer.page,
      viewer.pageBox,
      [left, top, left + 3 * side, top + 3 * side],
      devicePixelRatio / unit,
    );
  }

  hide() {
    this.node.hidden = true;
  }
}
