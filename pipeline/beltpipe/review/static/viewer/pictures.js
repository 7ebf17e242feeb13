// Pictures of a page for an SVG.

import { address, within } from "../api.js";
import { fill, svg } from "../dom.js";
import { clipped, placing, sides } from "./boxes.js";

const MAX_ZOOM = 24;

/** A layer whose old picture stays until the new one has come. */
export class Layer {
  node = svg("g");
  #href;

  constructor(place) {
    this.place = place;
  }

  /** Whole points and a whole zoom put each pixel exactly where it belongs. */
  show(page, pageBox, box, zoom) {
    const part = clipped(box.map((edge, at) => at < 2 ? Math.floor(edge) : Math.ceil(edge)), pageBox);
    const query = { box: part, zoom: Math.min(MAX_ZOOM, Math.ceil(zoom)) };
    const href = address(within(this.place, "pages", page, "picture"), query);
    if (href === this.#href || Math.min(...sides(part)) <= 0) return;
    this.#href = href;
    const image = svg("image", { href, ...placing(part), preserveAspectRatio: "none" });
    // The magnifier's copy of an image fires its listeners too, and is made anew when the layer is filled.
    let isLoaded = false;
    image.addEventListener("load", () => {
      if (isLoaded) return;
      isLoaded = true;
      if (href === this.#href) fill(this.node, image);
      else image.remove();
    });
    this.node.append(image);
  }

  clear() {
    this.#href = null;
    fill(this.node);
  }
}
