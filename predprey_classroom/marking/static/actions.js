// Every change that the marker makes passes through here, and can be undone.
import { randomId } from "./dom.js";
import { notify } from "./notices.js";
import { post } from "./outbox.js";
import { replay } from "./replay.js";
import { marker, noteOwn } from "./sharing.js";
import { current, everything, hasMember, isMarking, moveTo, state } from "./state.js";

/**
 * @typedef {import("./outbox.js").Change} Change
 * @typedef {import("./outbox.js").Action} Action
 */

/** @type {Action[]} */
const done = [];
/** @type {Map<string, {version: string, value: string}>} What this page last made of each target. */
const latest = new Map();
/** @param {Change} change */
const targetOf = ({ kind, id }) => `${kind} ${id}`;

/**
 * What a marker decided. As in `changes.py`, a ticked mark stays the same when it is rescored.
 * @param {any} value
 */
export function essence(value) {
  if (value?.ticked === undefined) return JSON.stringify(value || null);
  return JSON.stringify([value.ticked, value.ticked ? value.adjustment : value.score, value.reason]);
}

/**
 * @param {string} label Says what was meant, with all that was typed, in case it is refused.
 * @param {Change[]} changes
 */
function make(label, changes) {
  const action = { id: randomId(), marker: marker(), label, changes: structuredClone(changes) };
  for (const change of changes) {
    latest.set(targetOf(change), { version: action.id, value: essence(change.meant) });
    noteOwn(change.id, action.id);
  }
  notify("");
  replay(state.questions, [action]);
  post(action);
  return action;
}

/**
 * @param {string} label
 * @param {Change[]} changes
 */
export function act(label, changes) {
  if (changes.length) done.push(make(label, changes));
}

export function undo() {
  const last = done.pop();
  if (!last) return notify("There is nothing to undo on this page.");
  if (last.changes.some((one) => latest.get(targetOf(one))?.value !== essence(one.meant))) {
    return notify(`Not undone, because someone else has changed it since: ${last.label}.`);
  }
  const changes = last.changes.map((one) => ({
    ...one, seen: latest.get(targetOf(one))?.version ?? "", before: one.meant, meant: one.before,
  }));
  make(`undoing ${last.label}`, changes);
  notify(`Undone: ${last.label}.`);
  const ids = new Set(changes.map(({ id }) => id));
  const touched = everything().filter(({ entry }) => hasMember(entry, (id) => ids.has(id)));
  if (isMarking() && touched.length && !touched.some(({ entry }) => entry === current())) moveTo(touched[0]);
}
