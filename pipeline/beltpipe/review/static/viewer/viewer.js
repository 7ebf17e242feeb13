// A page with marks over it. It pans and zooms, and passes clicks and drags to a tool, in page positions.

import { get, within } from "../api.js";
import { button, fill, html, svg } from "../dom.js";
import { clipped, grown, placing, sides } from "./boxes.js";
import { Magnifier } from "./magnifier.js";
import { Layer } from "./pictures.js";

const UNIT_RANGE_PT = [0.02, 6];
const ZOOM_STEP = 1.5;
const WHEEL_PX_PER_DOUBLING = 350;
const DRAG_FROM_PX = 4;
const SHARPEN_AFTER_MS = 120;

export class Viewer {
  /** The marks of a page. */
  paint = () => [];
  /** The tool for a press on an element of the marks, if it has its own. */
  grab = () => null;
  /** Told of each new page. */
  onturn = () => {};
  unit = 1; // points on the page in a pixel of the screen
  #centre = [0, 0];
  #tool;
  #focus;
  #timer;

  constructor(place, signal) {
    this.place = place;
    this.layers = { whole: new Layer(place), sharp: new Layer(place) };
    this.paper = svg("rect", { fill: "white" });
    [this.marks, this.sketched] = [svg("g"), svg("g", { class: "sketched" })];
    const pictures = svg("g", { id: "pictures" }, this.paper, this.layers.whole.node, this.layers.sharp.node);
    const marks = svg("g", { id: "marks" }, this.marks, this.sketched);
    this.canvas = svg("svg", { class: "canvas" }, pictures, marks);
    this.magnifier = new Magnifier(place, pictures, marks);
    [this.prompt, this.question, this.toolbar] = ["prompt", "question", "toolbar"].map((name) =>
      html("div", { class: name })
    );
    this.node = html(
      "div",
      { class: "viewer" },
      this.canvas,
      this.magnifier.node,
      this.toolbar,
      this.prompt,
      this.question,
    );
    this.#listen();
    const observer = new ResizeObserver(() =>
      this.page && (this.#focus ? this.#fit(this.#focus) : this.#draw())
    );
    observer.observe(this.node);
    signal.addEventListener("abort", () => observer.disconnect());
  }

  /** Show that box of that page, or all of it. */
  async open(page, box) {
    if (page !== this.page) {
      const facts = await get(within(this.place, "pages", page));
      Object.assign(this, { page, pageBox: facts.box, pageCount: facts.count });
      for (const layer of [...Object.values(this.layers), this.magnifier.sharp]) layer.clear();
      for (const [name, value] of Object.entries(placing(facts.box))) this.paper.setAttribute(name, value);
      this.layers.whole.show(page, facts.box, facts.box, 1);
      this.rest();
      this.repaint();
      this.onturn(page);
    }
    this.home = grown(clipped(box ?? this.pageBox, this.pageBox), 6);
    this.#fit(this.home);
    this.#drawToolbar();
  }

  repaint() {
    if (this.page) fill(this.marks, this.paint(this.page));
  }

  sketch(...shapes) {
    fill(this.sketched, shapes);
  }

  say(...content) {
    fill(this.prompt, content);
  }

  use(instruction, tool) {
    this.rest();
    this.#tool = tool;
    this.node.classList.add("aiming");
    this.say(html("span", {}, instruction), tool.buttons, button("Cancel", "Escape", () => this.rest()));
  }

  /** Put the tool and any question away. */
  rest() {
    this.#tool = null;
    this.node.classList.remove("aiming");
    for (const node of [this.prompt, this.question, this.sketched]) fill(node);
  }

  /** A small form beside a position on the page. */
  ask([x, y], ...content) {
    fill(this.question, content, button("Cancel", "Escape", () => this.rest(), { class: "plain" }));
    const [room, own] = [this.node, this.question].map((node) => [node.offsetWidth, node.offsetHeight]);
    const [left, top] = [x, y].map((at, k) => {
      const px = room[k] / 2 + (at - this.#centre[k]) / this.unit;
      // Above and to the right, where it hides no tick label.
      return Math.max(8, Math.min(k ? px - own[k] - 16 : px + 16, room[k] - own[k] - 8));
    });
    Object.assign(this.question.style, { left: `${left}px`, top: `${top}px` });
    this.question.querySelector("input")?.select();
  }

  #drawToolbar() {
    const turn = (page) => page >= 1 && page <= this.pageCount && this.open(page);
    const onchange = ({ target }) => turn(Math.round(target.value));
    const onkeydown = ({ key, target }) => key === "Enter" && target.blur();
    fill(
      this.toolbar,
      button("‹", "PageUp", () => turn(this.page - 1), {
        "aria-label": "Previous page",
        disabled: this.page === 1,
      }),
      html("input", { value: this.page, inputmode: "numeric", "aria-label": "Page", onchange, onkeydown }),
      html("span", {}, `of ${this.pageCount}`),
      button("›", "PageDown", () => turn(this.page + 1), {
        "aria-label": "Next page",
        disabled: this.page === this.pageCount,
      }),
      button("-", "-", () => this.#zoom(1 / ZOOM_STEP), { "aria-label": "Zoom out" }),
      button("+", "+", () => this.#zoom(ZOOM_STEP), { "aria-label": "Zoom in" }),
      button("Marks", "m", ({ currentTarget }) => this.#toggleMarks(currentTarget), {
        title: "Hide the marks, to see the print, or show them",
        "aria-pressed": String(!this.marks.classList.contains("unseen")),
      }),
      button("Fit", "0", () => this.#fit(this.home)),
    );
  }

  #toggleMarks(control) {
    control.ariaPressed = String(!this.marks.classList.toggle("unseen"));
  }

  #fit(box) {
    const [width, height] = sides(box);
    this.unit = Math.max(width / this.node.offsetWidth, height / this.node.offsetHeight);
    // As much of the window as can be shows the page.
    this.#centre = [this.node.offsetWidth, this.node.offsetHeight].map((px, k) => {
      const half = Math.min(px * this.unit, sides(this.pageBox)[k]) / 2;
      return Math.min(
        Math.max((box[k] + box[k + 2]) / 2, this.pageBox[k] + half),
        this.pageBox[k + 2] - half,
      );
    });
    this.#draw();
    this.#focus = box;
  }

  #zoom(factor, about = this.#centre) {
    const unit = Math.min(Math.max(this.unit / factor, UNIT_RANGE_PT[0]), UNIT_RANGE_PT[1]);
    this.#centre = this.#centre.map((at, k) => about[k] + (at - about[k]) * unit / this.unit);
    this.unit = unit;
    this.#draw();
  }

  #draw() {
    if (!this.node.isConnected) return;
    this.#focus = null;
    const [width, height] = [this.node.offsetWidth, this.node.offsetHeight].map((px) => px * this.unit);
    const [left, top] = [this.#centre[0] - width / 2, this.#centre[1] - height / 2];
    this.canvas.setAttribute("viewBox", [left, top, width, height].join(" "));
    this.canvas.style.setProperty("--px", `${this.unit}px`);
    const seen = [left, top, left + width, top + height];
    clearTimeout(this.#timer);
    this.#timer = setTimeout(
      () => this.layers.sharp.show(this.page, this.pageBox, seen, devicePixelRatio / this.unit),
      SHARPEN_AFTER_MS,
    );
  }

  positionOf({ clientX, clientY }) {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(this.canvas.getScreenCTM().inverse());
    return [x, y];
  }

  #listen() {
    const on = (name, listener) =>
      this.canvas.addEventListener(name, (event) => this.page && listener(event), { passive: false });
    on("pointerdown", (event) => event.button === 0 && this.#press(event));
    on("pointerleave", () => this.magnifier.hide());
    on("pointermove", (event) => {
      const isOnLeft = event.clientX - this.node.getBoundingClientRect().left < this.node.offsetWidth / 2;
      this.magnifier.follow(this, this.positionOf(event), isOnLeft);
    });
    on("wheel", (event) => {
      event.preventDefault();
      this.#zoom(2 ** (-event.deltaY / WHEEL_PX_PER_DOUBLING), this.positionOf(event));
    });
  }

  /** A drag that the tool has no use for pans the page. */
  #press(down) {
    const [tool, from] = [this.#tool ?? this.grab(down.target) ?? {}, this.positionOf(down)];
    const pressed = new AbortController();
    let isDrag = false;
    const move = (event) => {
      isDrag ||= Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) > DRAG_FROM_PX;
      if (!isDrag) return;
      const to = this.positionOf(event);
      if (tool.drag) return tool.drag(from, to);
      this.#centre = this.#centre.map((at, k) => at + from[k] - to[k]);
      this.#draw();
    };
    const release = (event) => {
      pressed.abort();
      if (isDrag) tool.drop?.(from, this.positionOf(event));
      else tool.click?.(from);
    };
    if (!this.#tool) fill(this.question);
    document.addEventListener("pointermove", move, { signal: pressed.signal });
    document.addEventListener("pointerup", release, { signal: pressed.signal });
  }
}
