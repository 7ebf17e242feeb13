// What a person can do to a figure. Each action ends in one request, and the server changes the hint.

import { button, field, form, html, submitButton } from "../dom.js";
import { dots, line, rounded } from "../viewer/boxes.js";
import { boxing, pointing } from "../viewer/gestures.js";
import { counted } from "../words.js";
import { calibration } from "./calibration.js";

const NUMBER_KEYS = 9;

export class Actions {
  constructor(viewer, subject) {
    Object.assign(this, { viewer, subject });
  }

  get figure() {
    return this.subject.data;
  }

  get thing() {
    return this.figure.is_zones ? "zone" : "line";
  }

  /** If the request gives a name that is taken, asks at `point` what to do about that. */
  async send(request, point) {
    this.viewer.rest();
    const refusal = await this.subject.act({ page: this.viewer.page, ...request }, {
      expected: "NameTakenError",
    });
    if (refusal?.kind !== "NameTakenError") return;
    const again = (taken) => () => this.send({ ...request, taken });
    this.viewer.ask(
      point,
      html("p", {}, refusal.message),
      button(request.do === "name" ? "Swap the names" : "Use this instead", "1", again("swap")),
      button(`Both are parts of one ${this.thing}`, "2", again("share")),
    );
  }

  /** Starts a tool. On another page than the figure's, it first asks whether to move the figure there. */
  onThisPage(start) {
    const [{ page, has_chart, hints }, here] = [this.figure, this.viewer.page];
    if (page === here) return start();
    const move = async () => {
      this.viewer.rest();
      if (!await this.subject.act({ do: "turn", page: here })) start();
    };
    if (!has_chart && !hints.length) return move();
    const loss = hints.length ? `, and remove its ${counted(hints.length, "hint")}` : "";
    this.viewer.use(`This figure is on page ${page}. Move it to page ${here}${loss}?`, {
      buttons: [button("Move it", "Enter", move, { class: "primary" })],
    });
  }

  /** Offers the names that the spec lists, and a field for any other. */
  askName(point, request, ...others) {
    const { naming } = this.figure;
    const answer = (name) => this.send({ ...request, name }, point);
    if (!naming) return this.viewer.ask(point, button("Use this line", "1", () => answer("")), others);
    const title = `Its ${["zone", "line"].includes(naming.what) ? "name" : naming.what}`;
    const input = field(title, html("input", { name: "label", required: true }));
    const type = () =>
      this.viewer.ask(point, form(({ label }) => answer(label), input, submitButton("OK")), others);
    if (!naming.values.length) return type();
    const choices = naming.values.map((value, at) =>
      button(value, at < NUMBER_KEYS ? `${at + 1}` : null, () => answer(value))
    );
    this.viewer.ask(point, html("h3", {}, title), choices, button("Another name", "o", type), others);
  }

  naming(drawn) {
    const shape = this.figure.shapes.indexOf(drawn);
    const click = (point) => {
      this.viewer.rest();
      this.viewer.sketch(line(drawn.path, { class: "mark chosen" }));
      const drop = button(`Drop this ${this.thing}`, "x", () => this.send({ do: "drop", shape }));
      this.askName(point, { do: "name", shape }, !drawn.is_dropped && drop);
    };
    return { click };
  }

  /** A click on a point or corner, with no drag, is a click on its line or zone. */
  moving(drawn, point) {
    return {
      ...this.naming(drawn),
      drag: (_, to) => this.viewer.sketch(dots([to], { class: "mark hand" })),
      drop: (_, to) => this.send({ do: "move", name: drawn.used_as ?? "", points: [point, rounded(to)] }),
    };
  }

  async calibrate(...alongs) {
    const axes = {};
    for (const along of alongs) axes[along] = await calibration(this.viewer, this.figure, along);
    await this.send({ do: "calibrate", axes });
  }

  /** Collect points, and then the name that they are for, unless the figure has one line only. */
  collect(action, instruction, least) {
    const finish = (points) => {
      this.viewer.say();
      if (this.figure.naming) this.askName(points.at(-1), { do: action, points });
      else this.send({ do: action, points }, points.at(-1));
    };
    this.viewer.use(instruction, pointing(this.viewer, least, finish));
  }

  trace() {
    this.collect("trace", "Click along the line, from one end to the other.", 2);
  }

  place() {
    if (this.figure.is_zones) this.collect("place", "Click the zone's corners in turn.", 3);
    else this.collect("place", "Click the points. They replace the trace between them.", 1);
  }

  dragBox(action, instruction) {
    this.viewer.use(instruction, boxing(this.viewer, (box) => this.send({ do: action, box })));
  }
}
