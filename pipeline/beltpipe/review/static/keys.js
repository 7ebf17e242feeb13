// A key presses the last button in the page that names it, so every shortcut stands on its button.

function press(event) {
  const isTyping = event.target.matches("input, textarea, select");
  const isUndo = (event.ctrlKey || event.metaKey) && ["z", "y"].includes(event.key.toLowerCase());
  if (event.repeat && !"jk+-".includes(event.key)) return;
  if (isTyping && event.key !== "Escape") return;
  if (event.key === "Enter" && event.target.matches(":is(button, a, summary):focus-visible")) return;
  if ((event.ctrlKey || event.metaKey || event.altKey) && !isUndo) return;
  const typed = event.key.length === 1 ? event.key.toLowerCase() : event.key;
  const undoKey = typed === "y" || event.shiftKey ? "y" : "u";
  const key = isUndo ? undoKey : { "=": "+", Delete: "x", Backspace: "u" }[typed] ?? typed;
  // Backspace only takes back a click of the tool in hand.
  if (typed === "Backspace" && !document.querySelector(".prompt [aria-keyshortcuts=u]")) return;
  const buttons = [...document.querySelectorAll(`[aria-keyshortcuts="${CSS.escape(key)}"]:not(:disabled)`)];
  const target = buttons.findLast((each) => each.offsetParent);
  if (target) event.preventDefault();
  if (isTyping) event.target.blur();
  target?.click();
}

export function listenToKeys() {
  document.addEventListener("keydown", press);
  // A clicked button that kept the focus would take Enter from the button that names it.
  document.addEventListener("click", (event) => event.detail && event.target.closest("button, a")?.blur());
}
