// The cell, table, figure or page that a view shows: fetching it, and acting on it one action at a time.

import { get } from "./api.js";
import { act, store, watch } from "./store.js";
import { tell } from "./toast.js";

export class Subject {
  #turn = Promise.resolve();
  #files = store.state.files;

  /** `show` gets the data, by way of `amend`, at each fetch. `signal` aborts when the view closes. */
  constructor({ path, query, node, signal, show, amend = (data) => data }) {
    Object.assign(this, { path, query, node, signal, show, amend });
    // After an undo, or a change in an editor or another tab.
    watch(({ files }) => files === this.#files || this.busy(() => this.#fetchIfChanged()), signal);
  }

  refresh() {
    return this.busy(() => this.#fetch());
  }

  /** Resolves to the refusal, if there is one. It is told, unless its kind is `expected`. */
  act(request, { path = this.path, expected } = {}) {
    // A request may name things by their place in the data that the person saw.
    const { seen } = this.data;
    return this.busy(async () => {
      const refusal = await act(path, { seen, ...request }).catch((error) => error);
      if (refusal && (!expected || refusal.kind !== expected)) tell(refusal.message, "bad");
      await (refusal?.kind === "ConflictError" ? this.#fetch() : this.#fetchIfChanged());
      return refusal;
    });
  }

  async #fetchIfChanged() {
    if (this.#files !== store.state.files && !this.signal.aborted) await this.#fetch();
  }

  async #fetch() {
    this.#files = store.state.files;
    const data = this.amend(await get(this.path, this.query));
    if (this.signal.aborted || JSON.stringify(data) === JSON.stringify(this.data)) return;
    this.data = data;
    await this.show(data);
  }

  /** Runs `work` after all that was asked for before, and marks the view as busy meanwhile. */
  busy(work) {
    this.node.ariaBusy = "true";
    const done = this.#turn.then(work);
    const turn = this.#turn = done.catch(() => {}).then(() => {
      if (turn === this.#turn) this.node.ariaBusy = "false";
    });
    return done;
  }
}
