// One line at the foot of the window: what was just done, or why it was not.

const SHOWN_MS = { good: 2500, bad: 12000 };
let timer;

export function tell(text, tone = "good") {
  const toast = document.getElementById("toast");
  toast.textContent = text;
  toast.dataset.tone = tone;
  clearTimeout(timer);
  timer = setTimeout(() => toast.replaceChildren(), SHOWN_MS[tone]);
}
