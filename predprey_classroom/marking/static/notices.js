// What the page tells the marker. A refusal stays until it is dismissed, also through a reload.
import { byId, make, stored } from "./dom.js";
import { pack } from "./source.js";

/** @typedef {{id: string, text: string, isRead?: boolean}} Refused */

const refusals = stored(pack ? "localStorage" : "sessionStorage", "refusals", /** @type {Refused[]} */ ([]));

let shownAt = 0;

/** @param {string} text An empty one takes the notice away. */
export function notify(text) {
  shownAt = performance.now();
  Object.assign(byId("notice"), { textContent: text, hidden: !text });
}

/** At the marker's next move, unless that very move has brought the notice about. */
export const dropOldNotice = () => performance.now() - shownAt > 1000 && notify("");

/** @param {Refused[]} refused */
export function tellRefused(...refused) {
  const known = refusals.read();
  refusals.write([...known, ...refused.filter(({ id }) => !known.some((one) => one.id === id))]);
  const rows = refusals.read().filter((one) => !one.isRead).map(({ id, text }) => {
    const button = make("button", { type: "button" }, "Dismiss");
    button.onclick = () => {
      refusals.write(refusals.read().map((one) => ({ ...one, isRead: one.isRead || one.id === id })));
      tellRefused();
    };
    return make("p", {}, make("span", {}, text), button);
  });
  byId("refusals").replaceChildren(...rows);
}

/**
 * @param {string} text
 * @param {boolean} [failed]
 */
export function showStatus(text, failed = false) {
  if (byId("saved").textContent !== text) byId("saved").textContent = text;
  byId("saved").classList.toggle("failed", failed);
}
