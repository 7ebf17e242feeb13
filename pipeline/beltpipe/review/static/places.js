// Which view is open. It is kept in the address, so Back and Reload work.

import { openItems, store } from "./store.js";

export const HOME = { view: "home" };

export function link({ view, id, catalogue, edition, name, spot, page }) {
  return `#${
    encodeURIComponent(
      JSON.stringify({
        view,
        id,
        catalogue,
        edition,
        name,
        spot,
        page: view === "document" ? page : undefined,
      }),
    )
  }`;
}

export function here() {
  try {
    return JSON.parse(decodeURIComponent(location.hash.slice(1))) ?? HOME;
  } catch {
    return HOME;
  }
}

export function go(place) {
  location.hash = link(place);
}

export function isAt(item, place = here()) {
  if (item.view === "cell" || item.view === "note") return item.id === place.id;
  return ["view", "catalogue", "edition", "name"].every((part) => item[part] === place[part]);
}

/** Up or down the queue, settled or not. */
export function step(by) {
  const { queue } = store.state;
  const at = queue.findIndex((item) => isAt(item));
  go(queue.at(at < 0 ? 0 : (at + by) % queue.length) ?? HOME);
}

/** On to the next that is open. With none left, home builds and shows the changes. */
export function advance() {
  const { queue } = store.state;
  const at = queue.findIndex((item) => isAt(item));
  const others = openItems().filter((item) => item !== queue[at]);
  go(others.find((item) => queue.indexOf(item) > at) ?? others[0] ?? HOME);
}
