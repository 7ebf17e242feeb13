// Asking the server. Addresses are relative, so each carries the token in the page's own.

export class Refusal extends Error {
  constructor(message, kind) {
    super(message);
    this.kind = kind;
  }
}

// Names this tab's undo. It is in storage only between two loads, so that a duplicated tab gets its own.
const client = sessionStorage.client ?? crypto.randomUUID();
delete sessionStorage.client;
globalThis.addEventListener("pagehide", () => sessionStorage.client = client);

export function address(path, query = {}) {
  return `api/${path.map(encodeURIComponent).join("/")}?${new URLSearchParams(query)}`;
}

export function within({ catalogue, edition }, ...path) {
  return ["editions", catalogue, edition, ...path];
}

async function ask(url, options) {
  const headers = { "Content-Type": "application/json", "X-Client": client };
  const response = await fetch(url, { ...options, headers }).catch(() => {
    throw new Refusal("The workbench has stopped. All that you did is saved: run `beltpipe review` again.");
  });
  if (response.ok) return response.json();
  const isJson = response.headers.get("Content-Type") === "application/json";
  const { error, kind } = isJson ? await response.json() : { error: await response.text() };
  throw new Refusal(error, kind);
}

export function get(path, query) {
  return ask(address(path, query));
}

export function post(path, body = {}) {
  return ask(address(path), { method: "POST", body: JSON.stringify(body) });
}
