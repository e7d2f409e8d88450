// Shows an action on the page before the gradebook has it. `changes.py` has the last word.
import { plainMarkdown } from "./source.js";

/**
 * @typedef {import("./state.js").Question} Question
 * @typedef {import("./state.js").Mark} Mark
 * @typedef {import("./outbox.js").Action} Action
 * @typedef {import("./outbox.js").Change} Change
 */

/** @param {number} value */
export const rounded = (value) => Math.round(100 * value) / 100;

/**
 * As `Rubric.score`: a deduction comes off after the cap.
 * @param {Question} asked
 * @param {string[]} ticked
 */
export function scoreOf(asked, ticked, adjustment = 0) {
  const points = asked.items.filter(({ name }) => ticked.includes(name)).map(({ value }) => value.points);
  const sum = (/** @type {number} */ sign) => points.filter((one) => one * sign > 0).reduce((a, b) => a + b, 0);
  const byTicks = Math.max(Math.min(sum(1), asked.points) + sum(-1), 0);
  return rounded(Math.min(Math.max(byTicks + adjustment, 0), asked.points));
}

/**
 * A change to a version that the page no longer shows is left out.
 * @param {Question[]} questions
 * @param {Action[]} actions
 */
export function replay(questions, actions) {
  const places = new Map(questions.flatMap((asked) =>
    asked.entries.flatMap((entry) => entry.members.map((member) => [member.id, { asked, entry, member }]))));
  for (const action of actions) {
    /** @type {Map<import("./state.js").Entry, Map<string, import("./state.js").Entry>>} */
    const parts = new Map();
    for (const change of action.changes) {
      const { kind, id } = change;
      if (kind === "item") changeItem(questions, change, action.id);
      const place = places.get(id);
      if (!place || (kind !== "mark" && kind !== "comment")) continue;
      const { asked, entry, member } = place;
      if (member.seen[kind] !== change.seen || member.work !== change.work) continue;
      // Identical answers part company if the action gives them different values, or misses some.
      const alike = parts.get(entry) ?? new Map();
      const value = JSON.stringify([kind, change.meant]);
      if (!alike.has(value)) {
        alike.set(value, { ...entry, [kind]: structuredClone(change.meant), members: [] });
        asked.entries.splice(asked.entries.indexOf(entry), 0, alike.get(value));
      }
      parts.set(entry, alike);
      place.entry = alike.get(value);
      place.entry.members.push(member);
      entry.members = entry.members.filter((one) => one !== member);
      if (!entry.members.length) asked.entries.splice(asked.entries.indexOf(entry), 1);
      member.seen[kind] = action.id;
      if (kind === "mark") member.by = action.marker;
    }
  }
}

/**
 * As `Given.is_behind`.
 * @param {Question} asked
 * @param {Mark} mark
 */
const isBehind = ({ items }, { ticked, judged }) =>
  items.some(({ name, value }) => value.revisit && !judged.includes(name)) ||
  (ticked ?? []).some((name) => !items.some((item) => item.name === name));

/**
 * @param {Question[]} questions
 * @param {Change} change
 * @param {string} version
 */
function changeItem(questions, { id, seen, meant }, version) {
  const name = id.slice(id.lastIndexOf("/") + 1);
  const asked = questions.find((one) => `${one.name}/${name}` === id);
  const old = asked?.items.find((item) => item.name === name);
  if (!asked || (old && old.seen !== seen)) return;
  const before = { ...asked };
  const html = old && old.value.text === meant?.text ? old.html : plainMarkdown(meant?.text ?? "");
  const fresh = meant ? [{ name, value: meant, html, seen: version }] : [];
  asked.items = old ? asked.items.flatMap((item) => (item === old ? fresh : [item])) : [...asked.items, ...fresh];
  for (const { mark } of asked.entries) {
    if (!mark?.ticked) continue;
    mark.outdated = (mark.outdated && !isBehind(before, mark)) || isBehind(asked, mark);
    mark.score = scoreOf(asked, mark.ticked, mark.adjustment);
  }
}
