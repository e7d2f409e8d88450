// Keeps markers apart: which answers others hold, and which marks this marker knows of.
import { byId, randomId, stored } from "./dom.js";
import { notify } from "./notices.js";
import { ask, pack } from "./source.js";
import { current, everything, isWaiting, question } from "./state.js";

/**
 * @typedef {import("./state.js").Entry} Entry
 * @typedef {import("./state.js").Member} Member
 */

const page = stored("sessionStorage", "page", randomId());
page.write(page.read()); // so that a reload is the same marker

export const others = {
  /** @type {Record<string, string>} By answer, the marker who has it open. */
  holding: {},
  /** @type {Record<string, string>} By answer, the marker whose pack has it. */
  inPacks: {},
  /** An answer that was replaced while it was open. */
  replaced: "",
};
/** @type {Set<string>} Versions of answers' marks that this marker gave, or chose to change. */
const known = new Set();
/** @param {Member} member */
const versionOf = ({ id, seen }) => `${id} ${seen.mark}`;

// The name is in a cookie, which outlasts the server's change of port.
const nameBox = byId("marker", HTMLInputElement);
const remembered = (/** @type {string} */ name) =>
  pack ? "" : decodeURIComponent(new RegExp(`(?:^|; )${name}=([^;]*)`).exec(document.cookie)?.[1] ?? "");
const remember = (/** @type {string} */ name, /** @type {string} */ value) =>
  (document.cookie = `${name}=${encodeURIComponent(value)}; max-age=31536000; path=/mark; samesite=strict`);
const unnamed = remembered("predprey_unnamed") || `Marker ${randomId().slice(0, 4)}`;
if (!pack) remember("predprey_unnamed", unnamed);
nameBox.value = pack?.marker ?? remembered("predprey_marker");
nameBox.addEventListener("change", () => remember("predprey_marker", nameBox.value.trim()));

export const marker = () => nameBox.value.trim() || unnamed;

export function askForName() {
  if (nameBox.value.trim() || nameBox.required) return;
  nameBox.required = true; // which colours the box until it is filled in
  notify(`Type your name in the Marker box, at the top right. Until then, your marks are signed “${unnamed}”.`);
}

/** @param {Entry[]} entries */
export function acknowledge(entries) {
  for (const { members } of entries) for (const member of members) known.add(versionOf(member));
  others.replaced = "";
}

/**
 * @param {string} id An answer's.
 * @param {string} version
 */
export const noteOwn = (id, version) => known.add(`${id} ${version}`);

export const acknowledgeOwnMarks = () =>
  acknowledge(everything().map(({ entry }) => entry).filter(({ members }) => members.every(({ by }) => by === marker())));

/**
 * Who else is to mark this answer, if anyone is.
 * @param {Entry} entry
 */
export function holder(entry) {
  const ids = isWaiting(entry) ? entry.members.map(({ id }) => id) : [];
  return ids.map((id) => others.holding[id] ?? others.inPacks[id]).find(Boolean) ?? "";
}

/**
 * Why the keys must not change this mark until the marker says so. Empty if they may.
 * @param {Entry} entry
 */
export function lockOn(entry) {
  if (entry.members.some(({ id }) => id === others.replaced)) return "This answer was replaced just now.";
  const stranger = entry.members.find((member) => !known.has(versionOf(member)));
  if (!stranger) return "";
  if (entry.mark && !entry.mark.outdated) return `${stranger.by || "Someone else"} has marked this answer.`;
  if (!holder(entry)) return "";
  const isOpen = entry.members.some(({ id }) => id in others.holding);
  return isOpen ? `${holder(entry)} has this answer open.` : `This answer is in the file of ${holder(entry)}.`;
}

/** Unmarked answers that nobody else has, from the open one onwards, this question first. */
export function freeAnswers() {
  const all = everything();
  const [open, asked] = [current(), question()];
  const from = all.findIndex(({ entry }) => entry === open) + 1;
  const free = [...all.slice(from), ...all.slice(0, from)].filter(({ entry }) => isWaiting(entry) && !holder(entry));
  return [...free.filter((one) => one.asked === asked), ...free.filter((one) => one.asked !== asked)];
}

/**
 * Where to begin a question: in the middle of the longest free run, if others are at work on it.
 * @param {import("./state.js").Question} asked
 */
export function placeToStart({ entries }) {
  /** @type {Entry[][]} */
  const runs = [[]];
  for (const entry of entries.filter(isWaiting)) {
    if (holder(entry)) runs.push([]);
    else runs[runs.length - 1].push(entry);
  }
  const isShared = entries.some(({ members }) => members.some(({ id }) => id in others.holding));
  const longest = runs.reduce((best, run) => (run.length > best.length ? run : best));
  return /** @type {Entry | undefined} */ (longest[isShared ? Math.floor((longest.length - 1) / 2) : 0]);
}

/**
 * Holds these answers. While plenty are left it holds the next one too, so that it is safe to go to.
 * @param {Entry[]} entries
 */
export async function hold(entries) {
  if (pack) return;
  const free = entries.length ? freeAnswers().filter(({ asked }) => asked === question()) : [];
  const next = free.length > 4 ? [free[0].entry] : [];
  const wanted = [...entries, ...next].flatMap(({ members }) => members.map(({ id }) => id));
  others.holding = await ask("hold", {}, { page: page.read(), marker: marker(), wanted });
}
