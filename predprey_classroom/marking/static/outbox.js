// The actions that the gradebook does not yet have. They go to the server in order, or into a file.
import { byId, make, redraw, stored } from "./dom.js";
import { notify, showStatus, tellRefused } from "./notices.js";
import { ask, pack, Refusal } from "./source.js";

/**
 * @typedef {{kind: string, id: string, work: string, seen: string, before: any, meant: any}} Change
 * @typedef {{id: string, marker: string, label: string, changes: Change[]}} Action
 */

const area = pack ? "localStorage" : "sessionStorage";
export const outbox = stored(area, `actions ${pack?.marker}`, /** @type {Action[]} */ ([]));
const lastInFile = stored(area, `in file ${pack?.marker}`, "");
const { unit, identity } = document.body.dataset;

export const link = { isDown: false, wasRefused: false, isSending: false, sent: 0 };

/** @param {Action} action */
export function post(action) {
  outbox.write([...outbox.read(), action]);
  sendAll();
}

/** One that does not get through is tried again. The server makes no change twice. */
export async function sendAll() {
  if (pack || link.isSending) return;
  link.isSending = true;
  let needsRefresh = false;
  for (let action; (action = outbox.read()[0]); redraw()) {
    const refusal = await ask("action", {}, action).then(
      (reply) => reply.refusal,
      (error) => (error instanceof Refusal ? error.message : null),
    );
    link.isDown = refusal === null;
    if (link.isDown) {
      redraw();
      await new Promise((resume) => setTimeout(resume, 1500));
      continue;
    }
    link.wasRefused = Boolean(refusal);
    if (refusal) tellRefused({ id: action.id, text: `Not saved: ${action.label}. ${refusal}` });
    needsRefresh ||= link.wasRefused || action.changes.some(({ kind }) => kind === "item");
    outbox.write(outbox.read().slice(1));
    link.sent += 1;
  }
  link.isSending = false;
  dispatchEvent(new CustomEvent("sent", { detail: needsRefresh }));
}

/** How many actions would be lost if this page and its storage went. */
export function notInFile() {
  const actions = outbox.read();
  return actions.length - 1 - actions.findIndex(({ id }) => id === lastInFile.read());
}

/** @param {boolean} hasDraft Whether something has been typed, and not yet saved. */
export function drawStatus(hasDraft) {
  const count = pack ? notInFile() : outbox.read().length;
  const changes = `${count} change${count === 1 ? "" : "s"}`;
  byId("to-file").hidden = !pack && !(link.isDown && count);
  if (pack && !outbox.works) showStatus("This browser cannot keep your marks. Save them before you close it.", true);
  else if (link.isDown && count) showStatus(`${count} not saved. Is predprey mark still running?`, true);
  else if (hasDraft) showStatus("What you typed is not saved yet");
  else if (pack && count) showStatus(`Kept in this browser. ${changes} not yet in a file.`);
  else if (pack) showStatus(outbox.read().length ? "Saved in your file" : "Nothing to save yet");
  else if (count) showStatus("Saving…");
  else if (link.wasRefused) showStatus("Your last change was not saved", true);
  else showStatus(link.isDown ? "Saved, but predprey mark has stopped" : "Saved", link.isDown);
}

/**
 * @param {string} marker
 * @param {number} unmarked
 */
export function saveFile(marker, unmarked) {
  const actions = outbox.read();
  if (!actions.length) return notify("You have not marked anything yet.");
  const file = new Blob([JSON.stringify({ format: 1, unit, identity, actions })], { type: "application/json" });
  const download = `${unit}_${marker}_marks.json`;
  make("a", { href: URL.createObjectURL(file), download }).click();
  lastInFile.write(actions[actions.length - 1].id);
  const left = `${unmarked} ${unmarked === 1 ? "answer is" : "answers are"} still unmarked, so save again when you have finished.`;
  notify(`${download} is in your downloads, with all your marks so far. ${unmarked ? left : "Send it to your instructor."}`);
}

/**
 * For going on with a pack in another browser.
 * @param {File} file
 */
export async function loadFile(file) {
  const saved = await file.text().then(JSON.parse).catch(() => null);
  const isSound = (/** @type {Action} */ one) => one?.marker === pack?.marker && Array.isArray(one.changes);
  if (saved?.identity !== identity || !Array.isArray(saved.actions) || !saved.actions.every(isSound)) {
    return notify(`${file.name} is not a file that ${pack?.marker} saved for ${unit}.`);
  }
  const known = new Set(outbox.read().map(({ id }) => id));
  const fresh = saved.actions.filter((/** @type {Action} */ { id }) => !known.has(id));
  outbox.write([...outbox.read(), ...fresh]);
  if (!known.size) lastInFile.write(fresh.at(-1)?.id ?? "");
  notify(fresh.length ? `Your marks from ${file.name} are back.` : `This page has all of ${file.name} already.`);
}
