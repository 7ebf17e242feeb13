// The cell, table or figure that a view shows: fetching it, and acting on it one action at a time.

import { get } from "./api.js";
import { act } from "./store.js";
import { tell } from "./toast.js";

export class Subject {
  #turn = Promise.resolve();

  /** `show` gets the data, by way of `amend`, at each fetch. `signal` aborts when the view closes. */
  constructor({ path, query, node, signal, show, amend = (data) => data }) {
    Object.assign(this, { path, query, node, signal, show, amend });
    // Back from an editor or another tab, or after an undo.
    for (const event of ["focus", "undone"]) {
      globalThis.addEventListener(event, () => this.refresh(), { signal });
    }
  }

  refresh() {
    return this.#inTurn(() => this.#fetch());
  }

  /** `describe` makes the request from the data as it is by then. Resolves to whether it was saved. */
  act(summary, describe, path = this.path) {
    return this.#inTurn(async () => {
      let isSaved = false;
      try {
        await act(path, { summary, seen: this.data.seen, ...describe(this.data) });
        isSaved = true;
        tell(summary);
      } catch (error) {
        tell(error.message, "bad");
        if (!error.isConflict) return false;
      }
      await this.#fetch();
      return isSaved;
    });
  }

  /** Change what edition.toml says of a table or figure: `alter` gets a copy to change in place. */
  help(summary, alter) {
    return this.act(summary, (data) => {
      const help = structuredClone(data.help);
      alter(help, data);
      return { help };
    });
  }

  async #fetch() {
    const data = this.amend(await get(this.path, this.query));
    if (this.signal.aborted || JSON.stringify(data) === JSON.stringify(this.data)) return;
    this.data = data;
    await this.show(data);
  }

  #inTurn(work) {
    this.node.ariaBusy = "true";
    const done = this.#turn.then(work);
    const turn = this.#turn = done.catch(() => {}).then(() => {
      if (turn === this.#turn) this.node.ariaBusy = "false";
    });
    return done;
  }
}
