// A document's pages with the inventory drawn on them. From here an item is adopted, or a missed one boxed.

import { get, within } from "../api.js";
import { badge, button, field, fill, form, html, section, submitButton, svg } from "../dom.js";
import { go, HOME, link } from "../places.js";
import { Subject } from "../subject.js";
import { grown, rectangle } from "../viewer/boxes.js";
import { boxing } from "../viewer/gestures.js";
import { Viewer } from "../viewer/viewer.js";
import { sentence, spaced } from "../words.js";
import { itemForm } from "./item_form.js";
import { heading } from "./parts.js";

const TONES = { used: "good", pending: "warn", unused: "plain" };
const AROUND_PT = 30;

export function showDocument(node, place, signal) {
  const [viewer, side] = [new Viewer(place, signal), html("aside")];
  const query = place.page ? { page: place.page } : {};
  const subject = new Subject({ path: within(place, "document"), query, node, signal, show });
  const viewOf = ({ kind, name }) => ({ ...place, view: kind === "table" ? "table" : "figure", name });
  const titleOf = ({ kind, name, title }) => spaced(name) || title || `A ${kind}`;
  let isAsking = false;
  sessionStorage.hasStarted = true;

  async function adopt(kind, bbox) {
    const { page } = viewer;
    const { form: proposed } = await subject.busy(() => get([...subject.path, "form"], { kind, page, bbox }));
    const save = async (form) => {
      if (!await subject.act({ do: "adopt", form })) go(viewOf({ kind, name: form.name.toLowerCase() }));
    };
    isAsking = true;
    await viewer.open(page, grown(bbox, AROUND_PT));
    viewer.sketch(rectangle(bbox, { class: "mark sketch open" }));
    fill(side, heading(kind, place, `Adopt this ${kind}`), itemForm(proposed, save, close));
    side.querySelector("input").select();
  }

  function close() {
    isAsking = false;
    viewer.rest();
    viewer.open(viewer.page);
    draw(subject.data);
  }

  function open(item) {
    return item.state === "used"
      ? go(viewOf(item))
      : adopt(item.kind === "table" ? "table" : "chart", item.bbox);
  }

  function entry(item, at) {
    const { kind, state, why, name, page, bbox } = item;
    const key = at < 9 ? `${at + 1}` : null;
    const actions = state === "used"
      ? [
        button("Open", key, () => open(item)),
        button("Leave out", null, () => subject.act({ do: "leave_out", name, page, bbox }), {
          title: "Take it out of the bundle. It can then be adopted anew, with other names.",
        }),
      ]
      : [
        button(kind === "picture" ? "Adopt as a chart" : "Adopt", key, () => open(item)),
        kind === "picture" && button("As a table", null, () => adopt("table", bbox)),
      ];
    return html(
      "li",
      {},
      html(
        "p",
        {},
        html("strong", {}, `${at + 1}. ${titleOf(item)} `),
        badge(`${state} ${kind}`, TONES[state]),
      ),
      html("small", {}, sentence(why)),
      html("div", { class: "row" }, actions),
    );
  }

  function draw({ maker, title, page, items, pending_pages }) {
    const box = (kind, advice) => () => viewer.use(advice, boxing(viewer, (bbox) => adopt(kind, bbox)));
    const input = (name, value) => html("input", { name, value, required: true });
    const turn = (number) => html("a", { href: link({ ...place, page: number }) }, String(number));
    fill(
      side,
      heading("document", place, title),
      html(
        "details",
        { open: maker === "Unknown" },
        html("summary", {}, `By ${maker}. Change the maker or title`),
        form(
          (typed) => subject.act({ do: "rename", ...typed }),
          [field("Maker", input("maker", maker)), field("Title", input("title", title))],
          submitButton("Save"),
        ),
      ),
      html(
        "div",
        { class: "tools" },
        button("Box a table", "t", box("table", "Drag a box round the table, with its header.")),
        button("Box a chart", "c", box("chart", "Drag a box round the chart, with its labels.")),
      ),
      pending_pages.length > 0 && html("p", { class: "row" }, "Pending on pages", pending_pages.map(turn)),
      section(
        `On page ${page}`,
        html("ul", { class: "parts" }, items.map(entry)),
        !items.length &&
          html("p", { class: "faint" }, "Nothing was found here. Turn the page, or box what it shows."),
      ),
      button("Build and go on", "d", () => go(HOME), { class: "primary last" }),
    );
  }

  async function show(data) {
    query.page = data.page;
    if (!isAsking) draw(data);
    viewer.repaint();
    if (!viewer.page) await viewer.open(data.page);
  }

  viewer.paint = (page) =>
    page === subject.data?.page && subject.data.items.map((item, at) => {
      const [tone, [, y, x]] = [{ "data-tone": TONES[item.state] }, item.bbox];
      return [
        rectangle(grown(item.bbox, 2), {
          class: "mark part",
          ...tone,
          onclick: () => isAsking || open(item),
        }),
        svg(
          "text",
          { class: "tag", x, y, dy: "-0.45em", "text-anchor": "end", ...tone },
          `${at + 1} · ${item.state}`,
        ),
      ];
    });
  viewer.onturn = (page) => {
    if (page === query.page) return;
    [query.page, isAsking] = [page, false];
    history.replaceState(null, "", link({ ...place, page }));
    subject.refresh();
  };
  fill(node, viewer.node, side);
  return subject.refresh();
}
