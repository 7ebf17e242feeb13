// What a person can do to a figure. Each action ends in one change of its hint.

import { button, field, form, html, submitButton } from "../dom.js";
import { store } from "../store.js";
import { dots, line, rounded } from "../viewer/boxes.js";
import { boxing, pointing } from "../viewer/gestures.js";
import { counted } from "../words.js";
import { quantityOn } from "./axes.js";
import { calibration } from "./calibration.js";
import * as hints from "./hints.js";

const NUMBER_KEYS = 9;

export class Actions {
  constructor(viewer, subject) {
    Object.assign(this, { viewer, subject });
  }

  get figure() {
    return this.subject.data;
  }

  change(summary, alter, page = this.viewer.page) {
    return this.subject.help(summary, ({ hint }, figure) => {
      hints.onPage(hint, page);
      alter(hint, figure);
    });
  }

  /** Offers the names that the spec knows, or a field for one. */
  askName(point, named, ...others) {
    const { what, values } = this.figure.naming;
    const answer = (label) => {
      this.viewer.rest();
      named(label);
    };
    const choices = values.map((value, at) =>
      button(value, at < NUMBER_KEYS ? `${at + 1}` : null, () => answer(value))
    );
    const typed = form(
      ({ label }) => answer(label.trim()),
      field(`Its ${what}`, html("input", { name: "label", required: true })),
      submitButton("OK"),
    );
    const question = !what
      ? button("Use this line", "1", () => answer("line"))
      : values.length
      ? [html("h3", {}, `Its ${what}`), choices]
      : typed;
    this.viewer.ask(point, question, others);
  }

  naming(key, drawn) {
    const thing = key === "zones" ? "zone" : "line";
    const name = (label) =>
      this.change(
        label === null ? `Dropped a ${thing}` : `Named the ${thing} ${label}`,
        (hint) => hints.name(hint, key, drawn, label),
      );
    const drop = () => {
      this.viewer.rest();
      name(null);
    };
    const click = (point) => {
      this.viewer.rest();
      this.viewer.sketch(line(drawn.path, { class: "mark chosen" }));
      this.askName(point, name, button(`Drop this ${thing}`, "x", drop));
    };
    return { click };
  }

  /** A click on a point, with no drag, is a click on its line. */
  moving(fit, point) {
    const series = this.figure.series.find(({ used_as }) => used_as === fit.name);
    return {
      ...series && this.naming("labels", series),
      drag: (_, to) => this.viewer.sketch(dots([to], { class: "mark hand" })),
      drop: async (_, to) => {
        await this.change(
          "Moved a point by hand",
          (hint) => hints.move(hint, fit.name, point, rounded(to), store.reviewer),
        );
        this.viewer.sketch();
      },
    };
  }

  async calibrate(...axes) {
    const given = [];
    for (const along of axes) given.push([along, await calibration(this.viewer, this.figure, along)]);
    await this.change(`Calibrated the ${axes.length > 1 ? "axes" : `${axes[0]} axis`}`, (hint, figure) => {
      for (const [along, axis] of given) hints.calibrate(hint, along, axis, figure[along]);
    });
  }

  swapAxes() {
    const along = quantityOn(this.figure, "horizontal") === this.figure.x ? "vertical" : "horizontal";
    this.change("Swapped the axes", (hint) => hint.x_axis = along);
  }

  /** Collect points, and then the name that they are for, unless the figure has one line only. */
  collect(instruction, least, done) {
    const finish = (points) => {
      this.viewer.say();
      if (this.figure.naming.what) return this.askName(points.at(-1), (label) => done(points, label));
      this.viewer.rest();
      done(points, "");
    };
    this.viewer.use(instruction, pointing(this.viewer, least, finish));
  }

  trace() {
    const done = (points, label) =>
      this.change(`Traced ${label || "the line"}`, (hint) => hints.follow(hint, label || "line", points));
    this.collect("Click along the line, from one end to the other.", 2, done);
  }

  place() {
    const isZone = this.figure.naming.what === "zone";
    const done = (points, label) =>
      this.change(
        `Placed ${counted(points.length, "point")} by hand`,
        (hint) => hints.place(hint, { [isZone ? "zone" : "line"]: label }, points, store.reviewer),
      );
    this.collect(
      isZone ? "Click the zone's corners in turn." : "Click the points. They replace the trace between them.",
      isZone ? 3 : 1,
      done,
    );
  }

  ignore() {
    const done = (box) => this.change("Ignored a box", (hint) => (hint.ignore ??= []).push(box));
    this.viewer.use("Drag a box round what is no data.", boxing(this.viewer, done));
  }

  box() {
    const done = (region) => this.choose({ page: this.viewer.page, region });
    this.viewer.use("Drag a box round the chart, with its labels.", boxing(this.viewer, done));
  }

  choose({ page, region }) {
    this.change(`Chose the chart on page ${page}`, (hint) => hint.region = region, page);
  }

  nameSideScales(typed) {
    const names = typed.split(/[;\s]+/).filter(Boolean).map((word) =>
      word.replace(/,$/, "").replace(",", ".")
    );
    this.change("Named the side scales", (hint) => hint.side_scales = names);
  }
}
