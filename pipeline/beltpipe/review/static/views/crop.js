// A picture of one spot in its surroundings, with the spot marked.

import { address, within } from "../api.js";
import { html, svg } from "../dom.js";
import { grown, rectangle, sides } from "../viewer/boxes.js";

/** `size` is the width and height shown, in points, unless `shown` needs more. `bbox` is marked. */
export function crop(place, page, bbox, size, zoom, shown = bbox) {
  const [width, height] = sides(shown);
  const scale = Math.max(1, 1.1 * width / size[0], 1.1 * height / size[1]);
  const [across, down] = size.map((length) => Math.ceil(length * scale));
  const x0 = Math.max(0, Math.round(shown[0] + (width - across) / 2));
  const top = Math.max(0, Math.round(shown[1] + (height - down) / 2));
  const box = [x0, top, x0 + across, top + down];
  const src = address(within(place, "pages", page, "picture"), { box, zoom });
  return html(
    "div",
    { class: "crop" },
    html("img", { src, loading: "lazy", alt: `Page ${page}`, width: across, height: down }),
    svg(
      "svg",
      { viewBox: [x0, top, across, down].join(" ") },
      bbox && rectangle(grown(bbox, 1.5), { class: "mark spot" }),
    ),
  );
}
