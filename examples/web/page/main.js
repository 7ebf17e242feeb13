// Runs the beltdata wheel under Pyodide, and shows the verdict as the user types.

import { element, fields, filledIn } from "./form.js";

const MEANINGS = {
  pass: "No check fails.",
  review: "A person must settle what is listed.",
  fail: "The design does not hold.",
};
const part = (id) => document.getElementById(id);

async function fetched(path) {
  const response = await fetch(path);
  if (!response.ok) throw new Error(`${path} cannot be fetched (${response.status})`);
  return new Uint8Array(await response.arrayBuffer());
}

async function startCalculator() {
  const [python, wheel, bundle, source] = await Promise.all([
    import("./pyodide/pyodide.mjs").then((pyodide) => pyodide.loadPyodide()),
    ...["beltdata.whl", "bundle.zip", "calculator.py"].map(fetched),
  ]);
  python.unpackArchive(wheel, "wheel");
  python.FS.writeFile("bundle.zip", bundle);
  python.FS.writeFile("calculator.py", source);
  return python.pyimport("calculator");
}

function show({ error, field, verdict = "error", grade, lines = [], ...remarks }) {
  const { objections = [], warnings = [], unchecked = [] } = remarks;
  const items = (texts) => texts.map((text) => element("li", {}, text));
  const row = ({ name, label, amount }) =>
    element("tr", { title: name }, element("th", { scope: "row" }, label), element("td", {}, amount));
  part("verdict").className = verdict;
  part("verdict").replaceChildren(
    element("b", {}, error ? "No result" : verdict.toUpperCase()),
    element("span", {}, error ?? `${MEANINGS[verdict]} Weakest data: ${grade}.`),
  );
  part("objections").replaceChildren(...items(objections));
  part("results").replaceChildren(...lines.map(row));
  part("warnings").replaceChildren(...items(warnings));
  part("unchecked").lastElementChild.replaceChildren(...items(unchecked));
  part("unchecked").hidden = !unchecked.length;
  part("title-block").hidden = Boolean(error);
  for (const input of part("inputs").querySelectorAll("[name]")) {
    input.ariaInvalid = input.name === field;
    if (input.name === field) input.closest("details")?.setAttribute("open", "");
  }
}

function run(calculator) {
  const { about, methods } = JSON.parse(calculator.describe_methods());
  const [menu, inputs, titleBlock, sheet] = ["method", "inputs", "title-block", "sheet"].map(part);
  if (!methods.length) throw new Error("the bundle has no method or procedure");

  function recalculate() {
    // Should Python fail, the last verdict must not stand beside the new inputs.
    show({ error: "The calculation failed." });
    show(JSON.parse(calculator.calculate(menu.value, filledIn(inputs))));
  }

  function openMethod() {
    const { schema, starter } = methods[menu.selectedIndex];
    inputs.replaceChildren(...fields(schema, starter));
    recalculate();
  }

  menu.append(...methods.map(({ schema }) => new Option(schema.title)));
  menu.addEventListener("change", openMethod);
  inputs.addEventListener("input", recalculate);
  inputs.addEventListener("submit", (event) => event.preventDefault());
  titleBlock.addEventListener("submit", (event) => {
    event.preventDefault();
    sheet.addEventListener("load", () => sheet.contentWindow.print(), { once: true });
    sheet.srcdoc = calculator.sheet(menu.value, filledIn(inputs), filledIn(titleBlock));
  });
  openMethod();
  part("about").textContent = about;
  menu.disabled = document.querySelector("main").hidden = false;
}

try {
  run(await startCalculator());
} catch (error) {
  part("about").textContent = `The calculator cannot start: ${error.message.trim().split("\n").at(-1)}`;
}
