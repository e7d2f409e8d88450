// Turns a key or a click into a mark or a comment for the open answers.
import { act, essence } from "./actions.js";
import { notify } from "./notices.js";
import { rounded, scoreOf } from "./replay.js";
import { askForName, lockOn } from "./sharing.js";
import { paragraphs, question, shortTitle, state, targets } from "./state.js";

/**
 * @typedef {import("./state.js").Entry} Entry
 * @typedef {import("./state.js").Mark} Mark
 * @typedef {import("./state.js").Question} Question
 */

/**
 * @param {"mark" | "comment"} kind
 * @param {(entry: Entry, asked: Question) => Mark | string | null} edit
 * @param {boolean} [isTyped] Typed words go to the server, whose refusal would keep them.
 * @returns {boolean} False if the marker must first agree to change another's mark.
 */
function change(kind, edit, isTyped = false) {
  const [asked, entries] = [question(), targets()];
  if (!asked || !entries.length) return false;
  const lock = !isTyped && entries.map(lockOn).find(Boolean);
  if (lock) {
    notify(`Nothing was changed. ${lock} To mark it yourself, first press “Let me mark it”.`);
    return false;
  }
  const changes = entries.flatMap((entry) => {
    const [before, meant] = [entry[kind], edit(entry, asked)];
    if (essence(before) === essence(meant) && !(kind === "mark" && entry.mark?.outdated)) return [];
    return entry.members.map(({ id, work, seen }) => ({ kind, id, work, seen: seen[kind], before, meant }));
  });
  const where = entries.length > 1 ? `${entries.length} answers` : `answer ${asked.entries.indexOf(entries[0]) + 1}`;
  state.isBatchMarked = true;
  act(`${inWords(changes[0]?.meant, kind)} for ${shortTitle(asked)}, ${where}`, changes);
  if (changes.length) askForName();
  return true;
}

/**
 * @param {Mark | string | null | undefined} meant
 * @param {string} kind
 */
function inWords(meant, kind) {
  if (!meant) return `clearing the ${kind}`;
  return typeof meant === "string" ? `the comment “${meant}”` : `a score of ${meant.score}`;
}

/**
 * @param {Question} asked
 * @param {string[]} ticked
 * @returns {Mark}
 */
function byTicks(asked, ticked, adjustment = 0) {
  const judged = asked.items.map(({ name }) => name);
  const kept = judged.filter((name) => ticked.includes(name)).sort();
  return { score: scoreOf(asked, kept, adjustment), ticked: kept, judged, adjustment, reason: "", outdated: false };
}

/**
 * With ticks, what they do not explain is an adjustment beside them.
 * @param {Question} asked
 * @param {string[] | null | undefined} ticked
 * @param {number} score
 * @returns {Mark}
 */
function withScore(asked, ticked, score) {
  if (ticked && asked.items.length) return byTicks(asked, ticked, rounded(score - scoreOf(asked, ticked)));
  return { score, ticked: null, judged: [], adjustment: 0, reason: "", outdated: false };
}

/** @param {number} digit */
export function tick(digit) {
  const items = question()?.items ?? [];
  if (!items.length) return giveScore(String(digit));
  if (digit === 0) return change("mark", (_, asked) => byTicks(asked, []));
  const name = items[digit - 1]?.name;
  if (!name) return;
  const isOn = targets().every(({ mark }) => mark?.ticked?.includes(name));
  const typed = targets().find(({ mark }) => mark && !mark.ticked)?.mark;
  const isMade = change("mark", ({ mark }, asked) => {
    const rest = (mark?.ticked ?? []).filter((one) => one !== name);
    if (isOn && !rest.length && !mark?.adjustment) return null; // 0 is given on purpose, or not at all
    return byTicks(asked, isOn ? rest : [...rest, name], mark?.adjustment);
  });
  if (isMade && typed) notify(`The ticks replace the typed score of ${typed.score}. To adjust them, type a score again.`);
}

export const giveFullMarks = () => change("mark", (_, asked) => {
  const all = asked.items.filter(({ value }) => value.points > 0).map(({ name }) => name);
  return withScore(asked, all, asked.points);
});

/** For a mark that has come back, and is still right. */
export const keepMark = () => change("mark", ({ mark }, asked) =>
  mark && (mark.ticked ? byTicks(asked, mark.ticked, mark.adjustment) : withScore(asked, null, Math.min(mark.score, asked.points))));

export const dropAdjustment = () =>
  change("mark", ({ mark }, asked) => (mark?.ticked ? byTicks(asked, mark.ticked) : mark));

/**
 * @param {string} text
 * @returns {number} NaN unless it is a plain number, with a decimal point or comma.
 */
export function readNumber(text) {
  const plain = text.trim().replace(",", ".").replace("−", "-");
  return /^[+-]?(\d+\.?\d*|\.\d+)$/.test(plain) ? rounded(Number(plain)) : NaN;
}

/** @param {string} text An empty one takes the mark away. */
export function giveScore(text) {
  const [score, most] = [readNumber(text), question()?.points ?? 0];
  if (!text.trim()) return change("mark", () => null);
  if (score >= 0 && score <= most) return change("mark", ({ mark }, asked) => withScore(asked, mark?.ticked, score));
  notify(`“${text}” is not a number from 0 to ${most}, so the mark is as it was.`);
}

/**
 * With several plots picked, the comment is added to what each has already.
 * @param {string} text
 */
export function writeComment(text) {
  if (targets().length === 1) return change("comment", () => text.trim(), true);
  change("comment", ({ comment }) => [...new Set([...paragraphs(comment), ...paragraphs(text)])].join("\n\n"), true);
}

/** @param {string} text */
export function toggleComment(text) {
  const isOn = targets().every(({ comment }) => paragraphs(comment).includes(text));
  change("comment", ({ comment }) => {
    const rest = paragraphs(comment).filter((one) => one !== text);
    return (isOn ? rest : [...rest, text]).join("\n\n");
  });
}
