// Names and numbers as the workbench spells them.

export const spaced = (name) => name.replaceAll("_", " ");
export const quoted = (text) => text === "" ? "nothing" : `“${text}”`;
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
export const short = (number, digits = 4) => String(Number(number.toPrecision(digits)));
export const pairs = (entries) => entries.map(([name, value]) => `${name} ${value}`).join(", ");
export const sentence = (text) => text.replace(/^[a-z](?=[a-z]* )/, (first) => first.toUpperCase());
