// Building elements. Children are nodes or text, never markup, so a document's text stays text.

const SVG = "http://www.w3.org/2000/svg";

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== false && value !== null && value !== undefined) {
      node.setAttribute(name, value === true ? "" : value);
    }
  }
  return fill(node, children);
}

/** Replace a node's children. Lists are flattened; false, null and "" are left out. */
export function fill(node, ...children) {
  node.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
  return node;
}

export function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS(SVG, tag), attributes, children);
}

const KEY_NAMES = { Enter: "↵", Escape: "Esc", PageUp: "PgUp", PageDown: "PgDn" };

/** A button that shows its key, and that keys.js presses. */
export function button(label, key, onclick, attributes = {}) {
  return html(
    "button",
    { type: "button", "aria-keyshortcuts": key, onclick, ...attributes },
    label,
    key && key !== label && html("kbd", { "aria-hidden": "true" }, KEY_NAMES[key] ?? key.toUpperCase()),
  );
}

export function submitButton(label) {
  return html("button", { class: "primary" }, label, html("kbd", { "aria-hidden": "true" }, KEY_NAMES.Enter));
}

export function badge(text, tone) {
  return html("span", { class: "badge", "data-tone": tone }, text);
}

export function field(label, control) {
  return html("label", { class: "field" }, html("span", {}, label), control);
}

/** `submit` gets the named controls' values. */
export function form(submit, ...children) {
  const onsubmit = (event) => {
    event.preventDefault();
    submit(Object.fromEntries(new FormData(event.target)));
  };
  return html("form", { onsubmit, autocomplete: "off" }, children);
}

export function section(title, ...children) {
  return html("section", {}, html("h3", {}, title), children);
}

export function waiting(text) {
  return html("div", { class: "middle" }, html("p", {}, text), html("progress"));
}
