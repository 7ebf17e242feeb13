// Where the workspace stands, as the server last told it.

import { get, post } from "./api.js";
import { tell } from "./toast.js";

const POLL_MS = { building: 300, idle: 2000 };

export const store = { state: null, editions: [], reviewer: "" };
const listeners = new Set();
let [asked, answered, timer] = [0, 0, null];

/** Call `listener` now and at each change, until `signal` aborts. */
export function watch(listener, signal) {
  listeners.add(listener);
  signal?.addEventListener("abort", () => listeners.delete(listener));
  listener(store.state);
}

async function take(request) {
  const turn = ++asked;
  try {
    const state = await request;
    // A poll that was overtaken by an action must not bring the old state back.
    if (turn < answered || JSON.stringify(state) === JSON.stringify(store.state)) return;
    [answered, store.state] = [turn, state];
    // A spec that cannot be read is told by the queue.
    store.editions = state.editions ?? store.editions;
    for (const listener of [...listeners]) if (listeners.has(listener)) listener(state);
  } finally {
    clearTimeout(timer);
    timer = setTimeout(poll, store.state?.progress ? POLL_MS.building : POLL_MS.idle);
  }
}

export function poll() {
  return take(get(["state"])).catch((error) => tell(error.message, "bad"));
}

/** Post an action. The server answers each with the new state, and says what it did. */
export async function act(path, body) {
  const { said, ...state } = await post(path, { by: store.reviewer.trim(), ...body });
  await take(Promise.resolve(state));
  if (said) tell(said);
}

export function build() {
  return act(["build"]);
}

export function openItems() {
  return store.state.queue.filter((item) => !item.is_done);
}
