// A table over its page: choose or pass over a part, or point at one that was not found.

import { within } from "../api.js";
import { badge, button, field, fill, form, html, section, submitButton, svg } from "../dom.js";
import { advance, go } from "../places.js";
import { Subject } from "../subject.js";
import { grown, overlaps, rectangle } from "../viewer/boxes.js";
import { boxing } from "../viewer/gestures.js";
import { Viewer } from "../viewer/viewer.js";
import { counted, pairs, sentence } from "../words.js";
import { findings, givenHints, heading, waysOut, withBuildFindings } from "./parts.js";

const TONES = { used: "good", reprint: "printed", "passed over": "plain", "near miss": "warn" };
const SURROUNDINGS_PT = 60;

function allRows({ columns, rows }) {
  const cells = (tag, texts) => html("tr", {}, texts.map((text) => html(tag, {}, String(text ?? ""))));
  const body = rows.map((row) => cells("td", columns.map((column) => row[column])));
  const title = html("h3", {}, counted(rows.length, "row"));
  return html("footer", { class: "rows" }, title, html("table", {}, cells("th", columns), body));
}

class TableView {
  selected = 0;

  constructor(node, place, signal) {
    this.place = place;
    this.viewer = new Viewer(place, signal);
    this.viewer.paint = (page) => this.marks(page);
    [this.panel, this.foot] = [html("aside"), html("div")];
    const path = within(place, "tables", place.name);
    this.subject = new Subject({
      path,
      node,
      signal,
      show: () => this.show(),
      amend: withBuildFindings(place),
    });
    fill(node, html("div", { class: "stack" }, this.viewer.node, this.foot), this.panel);
  }

  get parts() {
    return this.subject.data.parts.filter((part) => part.bbox);
  }

  async show() {
    this.draw();
    if (this.viewer.page) return;
    const first = this.subject.data.findings.find((each) => each.doubt)?.doubt ?? this.place.spot;
    const at = this.parts.findIndex((part) =>
      first?.bbox && part.page === first.page && overlaps(part.bbox, first.bbox)
    );
    await (this.parts.length ? this.select(Math.max(at, 0)) : this.viewer.open(first?.page ?? 1));
  }

  async select(at) {
    this.selected = (at + this.parts.length) % this.parts.length;
    this.draw();
    this.panel.querySelector("[aria-current]").scrollIntoView({ block: "nearest" });
    await this.look(this.parts[this.selected]);
  }

  look({ page, bbox }) {
    return this.viewer.open(page, grown(bbox, SURROUNDINGS_PT));
  }

  give(action, page, box, keys = {}) {
    return this.subject.act({ do: action, page, box, keys });
  }

  /** Asks for the values that a caption gives, where the spec has such columns. */
  giveWithKeys(action, bbox, known = {}) {
    const [columns, page] = [this.subject.data.caption_columns, this.viewer.page];
    if (!columns.length) return this.give(action, page, bbox);
    const submit = (typed) => {
      const given = Object.entries(typed).filter(([column, text]) =>
        text.trim() && text !== String(known[column])
      );
      this.viewer.rest();
      this.give(action, page, bbox, Object.fromEntries(given));
    };
    const fields = columns.map((name) =>
      field(name, html("input", { name, value: known[name], placeholder: "as its caption says" }))
    );
    this.viewer.ask(bbox.slice(0, 2), form(submit, fields, submitButton("Save")));
  }

  point() {
    this.viewer.use(
      "Drag a box round the table, with its header.",
      boxing(this.viewer, (box) => this.giveWithKeys("point_at", box)),
    );
  }

  marks(page) {
    const { cells, findings } = this.subject.data;
    const parts = this.parts.map((part, at) => {
      const tone = { "data-tone": TONES[part.state] };
      const captions = part.captions.filter((caption) => caption.page === page && caption.bbox);
      const label = [`${at + 1}`, part.state, pairs(Object.entries(part.keys))].filter(Boolean).join(" · ");
      return [
        captions.map(({ bbox }) => rectangle(grown(bbox, 1.5), { class: "mark caption", ...tone })),
        part.page === page && [
          rectangle(grown(part.bbox, 2), {
            class: `mark part${at === this.selected ? " selected" : ""}`,
            ...tone,
            onclick: () => this.select(at),
          }),
          svg("text", { class: "tag", x: part.bbox[0], y: part.bbox[3] + 2, dy: "1.2em", ...tone }, label),
        ],
      ];
    });
    const values = cells.filter((spot) => spot.page === page).map((spot) =>
      rectangle(spot.bbox, {
        class: "mark cell",
        ondblclick: () => go({ ...this.place, view: "cell", id: null, spot }),
      })
    );
    const doubts = findings.filter(({ doubt }) => doubt?.page === page);
    return [
      parts,
      values,
      doubts.map(({ doubt }) => rectangle(grown(doubt.bbox, 1.5), { class: "mark spot" })),
    ];
  }

  entry(part, at) {
    const choose = async () => {
      await this.look(part);
      this.giveWithKeys(part.state === "near miss" ? "point_at" : "choose", part.bbox, part.keys);
    };
    const pages = `${part.pages.length > 1 ? "pages" : "page"} ${part.pages.join(", ")}`;
    return html(
      "li",
      { "aria-current": at === this.selected && "true" },
      button(
        [
          html("strong", {}, `${at + 1}. ${sentence(pages)}`),
          badge(part.state, TONES[part.state]),
          part.rows > 0 && counted(part.rows, "row"),
        ],
        null,
        () => this.select(at),
        { class: "plain" },
      ),
      part.captions.map(({ column, text }) =>
        html("small", {}, `${column} ${part.keys[column] ?? ""}, from “${text}”`)
      ),
      html("small", {}, sentence(part.why)),
      at === this.selected && html(
        "div",
        { class: "row" },
        button("Choose", "c", choose),
        button("Pass over", "x", () => this.give("pass_over", part.page, part.bbox), {
          disabled: part.state === "near miss",
        }),
      ),
    );
  }

  draw() {
    const { subject, place } = this;
    const { data } = subject;
    const isMoot = data.is_set_aside;
    const isRead = isMoot || !data.findings.length;
    const trouble = data.findings.every((each) => each.doubt) ? ["in doubt", "warn"] : ["needs help", "bad"];
    fill(
      this.panel,
      heading(
        "table",
        place,
        data.title,
        isRead ? badge(isMoot ? "not read here" : "read", "good") : badge(...trouble),
      ),
      !isMoot && findings(subject, place, (spot) => this.look(spot)),
      html(
        "div",
        { class: "row" },
        this.parts.length > 1 && button("Next part", "n", () => this.select(this.selected + 1)),
        button("Point at a table", "p", () => this.point()),
      ),
      data.cells.length > 0 && html("small", {}, "Double-click a cell to correct it."),
      this.parts.length > 0 &&
        section("Parts", html("ul", { class: "parts" }, this.parts.map((part, at) => this.entry(part, at)))),
      givenHints(subject),
      waysOut(subject, place, this.parts[0]?.page),
      button(isRead ? "Done" : "Skip", "d", advance, { class: isRead ? "primary last" : "last" }),
    );
    fill(this.foot, data.rows.length > 0 && allRows(data));
    this.viewer.repaint();
  }
}

export function showTable(node, place, signal) {
  return new TableView(node, place, signal).subject.refresh();
}
