// The review queue and the history. The server draws them, and each field carries its own change.
import { act } from "./actions.js";
import { byId, make, redraw } from "./dom.js";
import { readNumber } from "./marks.js";
import { notify } from "./notices.js";
import { link, outbox } from "./outbox.js";
import { marker } from "./sharing.js";
import { ask, showHtml } from "./source.js";
import { names, state } from "./state.js";

/** @typedef {import("./outbox.js").Change} Change */

const search = byId("search", HTMLInputElement);
const cards = () => [...byId("cards").querySelectorAll("article")];
const focusedCard = () => cards().find((card) => card.contains(document.activeElement));
/** @param {Element} part */
const isEdited = (part) => [...part.querySelectorAll("input")].some((one) => one.value !== one.defaultValue);
let [latestRequest, historyLength] = [0, 50];

export const hasDrafts = () => cards().some(isEdited);
export const focusedNotebook = () => focusedCard()?.dataset.notebookId;

/** A card that has been typed in is left alone, so its fields keep the versions that were seen. */
export async function loadReview() {
  const [request, sent] = [++latestRequest, link.sent];
  const { html, open } = await ask("review", { names: names(), key: search.value });
  if (request !== latestRequest || sent !== link.sent || outbox.read().length) return;
  byId("review-count").textContent = String(open);
  const [fresh, id] = [make("div", {}), focusedCard()?.dataset.id];
  showHtml(fresh, html);
  for (const card of cards()) {
    const again = [...fresh.querySelectorAll("article")].find((one) => one.dataset.id === card.dataset.id);
    const folds = card.querySelectorAll("details");
    again?.querySelectorAll("details").forEach((fold, at) => (fold.open = folds[at]?.open ?? fold.open));
    if (isEdited(card)) again?.remove();
    else card.remove();
  }
  for (const other of byId("cards").querySelectorAll(":scope > :not(article)")) other.remove();
  byId("cards").append(...fresh.children);
  if (state.view !== "review" || document.activeElement?.closest("#review")) return;
  (cards().find((card) => card.dataset.id === id) ?? cards()[0])?.focus({ preventScroll: true });
}

/** @param {number} [more] */
export async function loadHistory(more = 0) {
  historyLength += more;
  showHtml(byId("history"), (await ask("history", { names: names(), key: String(historyLength) })).html);
}

/** @param {number} step */
export function moveInReview(step) {
  const all = cards();
  const at = all.findIndex((card) => card === focusedCard());
  all[Math.min(Math.max(at + step, 0), all.length - 1)]?.focus();
}

export function acceptFocused() {
  const button = focusedCard()?.querySelector("button.accept");
  if (button instanceof HTMLElement) button.click();
}

/**
 * @param {HTMLElement} row
 * @returns {{change: Change, label: string} | string} What was typed in the row, or what is wrong with it.
 */
function readRow(row) {
  const [score, reason, comment] = ["score", "reason", "comment"].map((name) =>
    [...row.querySelectorAll("input")].find((one) => one.name === name));
  const [change, title] = [JSON.parse(row.dataset.change ?? "{}"), row.dataset.title];
  if (comment) return { change: { ...change, meant: comment.value }, label: `the comment “${comment.value}” on ${title}` };
  const why = reason?.value.trim() ?? "";
  if (!score?.value.trim()) {
    if (why && why !== reason?.defaultValue) return `${title} has a reason, but no score.`;
    return { change: { ...change, meant: null }, label: `withdrawing the score for ${title}` };
  }
  const [points, most] = [readNumber(score.value), Number(row.dataset.most)];
  if (!(points >= 0 && points <= most)) return `“${score.value}” is not a number from 0 to ${most}, for ${title}.`;
  if (!why && row.dataset.needsReason) return `Give a reason for ${title}. The student will read it.`;
  const { ticked = null, judged = [] } = change.before?.outdated ? {} : change.before ?? {};
  const ticks = change.kind === "mark" ? { ticked, judged, adjustment: null, outdated: false } : {};
  const label = `a score of ${points} for ${title}${why && `, with the reason “${why}”`}`;
  return { change: { ...change, meant: { score: points, reason: why, ...ticks } }, label };
}

/**
 * Whichever button is pressed, all that was typed on its card goes with it.
 * @param {SubmitEvent} event
 */
function submit(event) {
  event.preventDefault();
  const { target: form, submitter } = event;
  if (!(form instanceof HTMLFormElement) || form.dataset.isSent) return;
  const rows = [...form.querySelectorAll("[data-change]")].filter(isEdited);
  const read = rows.map((row) => readRow(/** @type {HTMLElement} */ (row)));
  const fault = read.find((one) => typeof one === "string");
  if (fault) return notify(`Nothing on this card was saved. ${fault}`);
  const typed = read.filter((one) => typeof one !== "string");
  const changes = [...typed.map(({ change }) => change), ...JSON.parse(submitter?.dataset.changes ?? "[]")];
  if (new Set(changes.map(({ kind, id }) => kind + id)).size < changes.length) {
    return notify("Nothing on this card was saved. You have typed a new score, and also asked to withdraw it.");
  }
  if (!changes.length) return notify("Nothing has been changed on this card.");
  const { author, what } = form.dataset;
  if (author && author !== marker() && !confirm(`Undo this change by ${author}?\n\n${what}`)) return;
  const pressed = submitter?.dataset.changes ? [`“${submitter.textContent?.trim()}”`] : [];
  for (const field of form.querySelectorAll("input")) Object.assign(field, { defaultValue: field.value, readOnly: true });
  form.dataset.isSent = "yes"; // until it is drawn again, with the new versions
  act(`${[...typed.map(({ label }) => label), ...pressed].join(" and ")}, for ${form.dataset.whose}`, changes);
  if (what) notify(`Undone. ${what}`);
  redraw();
}

byId("cards").addEventListener("submit", submit);
byId("history").addEventListener("submit", submit);

let searchTimer = 0;
search.addEventListener("input", () => {
  clearTimeout(searchTimer);
  searchTimer = setTimeout(loadReview, 250);
});
