// How far each point lies from its spline, along the chart.

import { html, svg } from "../dom.js";
import { dots } from "../viewer/boxes.js";
import { short } from "../words.js";
import { colourOf } from "./overlay.js";

const [WIDTH, HEIGHT, LEFT, EDGE] = [760, 76, 52, 8];
const MIN_RANGE_PCT = 0.1;

export const worstResidual = (fit) =>
  fit.residuals_pct.reduce((worst, each) => Math.max(worst, Math.abs(each)), 0);

export function residuals(figure) {
  const fits = figure.fits.filter((fit) => fit.residuals_pct.length);
  const k = figure.axes.horizontal.name === figure.x_name ? 0 : 1;
  const isLog = figure.axes[k ? "horizontal" : "vertical"].scale === "log";
  const range = Math.max(MIN_RANGE_PCT, ...fits.map(worstResidual));
  const across = (point) => {
    const share = (point[k] - figure.bbox[k]) / (figure.bbox[k + 2] - figure.bbox[k]);
    return LEFT + (WIDTH - LEFT - EDGE) * (k ? 1 - share : share);
  };
  const down = (pct) => HEIGHT / 2 - (HEIGHT / 2 - EDGE) * pct / range;
  const levels = [range, 0, -range].map((pct) => [
    svg("path", { class: pct ? "rule" : "axis", d: `M${LEFT} ${down(pct)}H${WIDTH - EDGE}` }),
    svg("text", { x: LEFT - 6, y: down(pct), dy: 4, "text-anchor": "end" }, `${short(pct, 2)} %`),
  ]);
  const points = fits.map((fit) =>
    dots(fit.residuals_pct.map((pct, at) => [across(fit.points[at]), down(pct)]), {
      class: "mark",
      color: colourOf(figure, fit.name),
    })
  );
  return html(
    "footer",
    { class: "residuals" },
    html(
      "h3",
      {},
      fits.length
        ? `Residuals of the fit along ${figure.x_name}, as a share of ${
          isLog ? "the value" : "the line's greatest value"
        }`
        : "Residuals: no line is fitted yet",
    ),
    svg(
      "svg",
      { class: "plot", viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": "Residuals" },
      fits.length > 0 && levels,
      points,
    ),
  );
}
