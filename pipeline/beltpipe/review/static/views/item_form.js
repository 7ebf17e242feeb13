// The form that says what a table or chart is. The server writes a spec from it.

import { button, field, form, html, submitButton } from "../dom.js";

const KINDS = { curves: "Several lines", line: "One line", zones: "Zones, as in a selection chart" };
const AXIS_TITLES = { x: "Horizontal axis", y: "Vertical axis" };

/** Names are typed freely, and stored as lower-case words joined by underscores. */
const asName = (typed) => typed.trim().toLowerCase().replace(/[\s-]+/g, "_");

/** `save` gets `proposed` as the person has edited it. */
export function itemForm(proposed, save, cancel) {
  const input = (name, value, attributes) => html("input", { name, value, ...attributes });
  const nameAndUnit = (own, at) => [
    field("Name", input(`name ${at}`, own.name, { required: true })),
    field("Unit", input(`unit ${at}`, own.unit)),
  ];
  const group = (kind, title, ...children) =>
    html("fieldset", { class: kind }, html("legend", {}, title), children);
  const column = (own, at) =>
    group(
      "column",
      [own.title || "From its caption or rows", html("small", {}, own.sample.join(" · "))],
      nameAndUnit(own, at),
      field("Key", input(`key ${at}`, "on", { type: "checkbox", checked: own.key })),
    );
  const axis = (own, at) =>
    own.id in AXIS_TITLES &&
    group(
      "axis",
      AXIS_TITLES[own.id],
      nameAndUnit(own, at),
      field("Printed title", input(`title ${at}`, own.title)),
    );
  const lines = (own, at) =>
    own.id === "line" &&
    group("lines", "What tells its lines apart", nameAndUnit({ ...own, name: own.name || "line" }, at));
  // Only of a chart that was read is it known that it has one line.
  const hasOneLine = proposed.fields.some(({ title }) => title) && !proposed.fields.at(-1).name;
  const shown = proposed.kind === "curves" && hasOneLine ? "line" : proposed.kind;
  const kinds = html(
    "select",
    { name: "kind" },
    Object.entries(KINDS).map(([value, text]) => html("option", { value, selected: value === shown }, text)),
  );
  const names = input("names", proposed.names.join("; "), { placeholder: "such as: A; B; C" });

  const submit = (typed) =>
    save({
      ...proposed,
      kind: typed.kind === "line" ? "curves" : typed.kind ?? "table",
      name: asName(typed.name),
      title: typed.title,
      names: (typed.names ?? "").split(/;|,\s/).map((name) => name.trim()).filter(Boolean),
      fields: proposed.fields.map((own, at) => ({
        ...own,
        name: own.id === "line" && typed.kind !== "curves" ? "" : asName(typed[`name ${at}`]),
        unit: typed[`unit ${at}`],
        key: `key ${at}` in typed,
        title: typed[`title ${at}`] ?? own.title,
      })),
    });
  return form(
    submit,
    field("Name in the bundle", input("name", proposed.name, { required: true })),
    field("Title", input("title", proposed.title, { required: true })),
    proposed.kind === "table"
      ? [html("small", {}, "The keys together tell one row from another."), proposed.fields.map(column)]
      : [
        field("It shows", kinds),
        proposed.fields.map(lines),
        html("div", { class: "names" }, field("Their names, or type each later", names)),
        proposed.fields.map(axis),
      ],
    proposed.why && html("small", {}, `It is pending: ${proposed.why}`),
    html("div", { class: "row last" }, submitButton("Adopt"), button("Cancel", "Escape", cancel)),
  );
}
