// Builds a method's form from its JSON Schema, and reads it back.

/** Children that are strings become text, never markup. */
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function control(name, property, value) {
  const choices = property.type === "boolean" ? [true, false] : property.enum;
  const unset = "default" in property ? `default: ${property.default}` : "";
  // A number is typed as text, so that it may bring its own unit or a decimal comma.
  const made = choices
    ? element("select", { name }, new Option(unset, ""), ...choices.map((each) => new Option(each, each)))
    : element("input", { name, placeholder: unset, spellcheck: false });
  // A case may spell a choice otherwise than the schema does.
  if (choices && value !== "" && !choices.some((each) => `${each}` === `${value}`)) {
    made.add(new Option(value));
  }
  made.value = value;
  return made;
}

/** The inputs that are needed or that `values` gives come first. The rest are folded away. */
export function fields(schema, values) {
  const first = [], further = [], readings = [];
  for (const [name, property] of Object.entries(schema.properties)) {
    const needed = schema.required.includes(name), given = Object.hasOwn(values, name);
    const title = element("span", {}, property.title + (needed ? " *" : ""), element("code", {}, name));
    const group = needed || given ? first : property["x-reading"] ? readings : further;
    group.push(element("label", {}, title, control(name, property, given ? values[name] ?? "" : "")));
  }
  const folded = (title, labels) =>
    labels.length ? element("details", {}, element("summary", {}, title), ...labels) : "";
  return [
    element("h2", {}, schema.description),
    element("p", {}, "Inputs marked * are needed. A number may bring its own unit, such as 2 hp or 12 in."),
    ...first,
    folded("Further inputs", further),
    folded("Your own readings, in place of the catalogue's", readings),
  ];
}

/** What is filled in, as JSON. */
export function filledIn(form) {
  return JSON.stringify(Object.fromEntries([...new FormData(form)].filter(([, text]) => text.trim())));
}
