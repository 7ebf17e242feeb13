// A calibrated axis: { scale, at: [[position, value], [position, value]] }.

export const AXES = ["horizontal", "vertical"];

const scaled = (axis, value) => axis.scale === "log" ? Math.log(value) : value;

export function valueAt(axis, position) {
  const [[start, first], [end, last]] = axis.at;
  const share = (position - start) / (end - start);
  return axis.scale === "log" ? first * (last / first) ** share : first + (last - first) * share;
}

export function positionOf(axis, value) {
  const [[start, first], [end, last]] = axis.at;
  return start +
    (end - start) * (scaled(axis, value) - scaled(axis, first)) / (scaled(axis, last) - scaled(axis, first));
}

/** Round values between two positions. Drawn where the calibration puts them, they show whether it holds. */
export function roundValues(axis, start, end) {
  const [low, high] = [start, end].map((position) => valueAt(axis, position)).sort((a, b) => a - b);
  const decade = (value) => 10 ** Math.floor(Math.log10(value));
  const values = [];
  if (axis.scale === "log" && high / low >= 10) {
    const steps = high / low > 1e4 ? [1] : [1, 2, 5];
    for (let power = decade(low); power <= high * 1.01; power *= 10) {
      values.push(...steps.map((step) => step * power));
    }
  } else {
    const rough = (high - low) / 8;
    const step = [1, 2, 5, 10].map((factor) => factor * decade(rough)).find((each) => each >= rough);
    for (let count = Math.floor(low / step); count * step <= high + step; count++) values.push(count * step);
  }
  return values.filter((value) =>
    Math.abs(2 * positionOf(axis, value) - start - end) <= Math.abs(end - start) + 2
  );
}

/** Which of the spec's two quantities runs along that axis. */
export function quantityOn(figure, along) {
  const read = [figure.x, figure.y].find(({ name }) => name === figure[along]?.quantity);
  return read ?? (along === (figure.help.hint.x_axis ?? figure.usual_x_axis) ? figure.x : figure.y);
}
