// Asking the server. Addresses are relative, so each carries the token in the page's own.

export class Refusal extends Error {
  constructor(message, status) {
    super(message);
    this.isConflict = status === 409;
  }
}

export function address(path, query = {}) {
  return `api/${path.map(encodeURIComponent).join("/")}?${new URLSearchParams(query)}`;
}

export function within({ catalogue, edition }, ...path) {
  return ["editions", catalogue, edition, ...path];
}

async function ask(url, options) {
  const response = await fetch(url, options).catch(() => {
    throw new Refusal("The workbench has stopped. All that you did is saved: run `beltpipe review` again.");
  });
  if (response.ok) return response.json();
  const isJson = response.headers.get("Content-Type") === "application/json";
  throw new Refusal(isJson ? (await response.json()).error : await response.text(), response.status);
}

export function get(path, query) {
  return ask(address(path, query));
}

export function post(path, body = {}) {
  const headers = { "Content-Type": "application/json" };
  return ask(address(path), { method: "POST", headers, body: JSON.stringify(body) });
}
