/**
 * @typedef {object} Mark
 * @property {number} score
 * @property {string[] | null} ticked Null for a score that was typed with no ticks.
 * @property {string[]} judged The items that the marker had before them.
 * @property {number} adjustment
 * @property {string} reason
 * @property {boolean} outdated
 * @typedef {object} Member One student's answer.
 * @property {string} id
 * @property {string} notebook
 * @property {string} work
 * @property {string} name
 * @property {string} by Who gave the mark.
 * @property {{mark: string, comment: string}} seen The versions that the page shows.
 * @typedef {object} Entry Identical answers, which get one mark.
 * @property {string} key
 * @property {string} picture
 * @property {string} prompt The question as these students saw it, if that is not today's.
 * @property {boolean} untouched
 * @property {Mark | null} mark
 * @property {string} comment
 * @property {Member[]} members
 * @typedef {{points: number, text: string, revisit: boolean}} ItemValue
 * @typedef {{name: string, value: ItemValue, html: string, seen: string}} Item
 * @typedef {object} Question
 * @property {string} name
 * @property {string} title
 * @property {number} points
 * @property {boolean} isPlot
 * @property {string} prompt
 * @property {string} model
 * @property {string} note
 * @property {Item[]} items
 * @property {Entry[]} entries
 * @typedef {{asked: Question, entry: Entry}} Place
 */

export const state = {
  /** @type {Question[]} */
  questions: [],
  /** The open answer goes by one of its members, which outlasts a refresh. */
  at: "",
  questionName: "",
  /** @type {"answer" | "sheet" | "review" | "history"} */
  view: "answer",
  /** @type {Set<string>} The plots that are picked on the contact sheet. */
  picked: new Set(),
  /** Whether the picked plots have had a mark, so that the next pick begins a new batch. */
  isBatchMarked: false,
  withNames: false,
  withCode: false,
};

export const names = () => (state.withNames ? "1" : "");
export const isMarking = () => state.view === "answer" || state.view === "sheet";

/** @param {Entry} entry */
export const idOf = (entry) => entry.members[0].id;

/**
 * @param {Entry} entry
 * @param {(id: string) => boolean} test
 */
export const hasMember = (entry, test) => entry.members.some((member) => test(member.id));

/** @param {Entry} entry */
export const isWaiting = ({ mark, untouched }) => (mark ? mark.outdated : !untouched);

/** @returns {Question | undefined} */
export const question = () =>
  state.questions.find((one) => one.name === state.questionName) ?? state.questions[0];

/** @returns {Entry | undefined} */
export function current() {
  const entries = question()?.entries ?? [];
  return entries.find((entry) => hasMember(entry, (id) => id === state.at)) ?? entries[0];
}

/** The answers that a mark goes to. */
export function targets() {
  const isPicked = (/** @type {Entry} */ entry) => hasMember(entry, (id) => state.picked.has(id));
  const picked = state.view === "sheet" ? (question()?.entries ?? []).filter(isPicked) : [];
  const open = current();
  return picked.length || !open ? picked : [open];
}

/** Every answer in the unit, one question after another. */
export const everything = () =>
  state.questions.flatMap((asked) => asked.entries.map((entry) => ({ asked, entry })));

/** @param {{asked: Question, entry?: Entry}} place */
export function moveTo({ asked, entry }) {
  if (asked.name !== state.questionName || state.isBatchMarked) state.picked.clear();
  state.isBatchMarked = false;
  state.questionName = asked.name;
  state.at = entry ? idOf(entry) : "";
  if (!isMarking() || !asked.isPlot) state.view = "answer";
}

/** @param {Entry[]} entries */
export const studentsIn = (entries) => entries.reduce((sum, entry) => sum + entry.members.length, 0);

/** @param {Question} asked */
export const shortTitle = (asked) => asked.title.split(":")[0];

/** @param {string} comment */
export const paragraphs = (comment) => comment.split(/\n\s*\n/).map((one) => one.trim()).filter(Boolean);

/** @type {Map<string, string[]>} */
const banks = new Map();

/**
 * The comments that have been made on this question. Each keeps its place, and so its key.
 * @param {Question} asked
 */
export function bank(asked) {
  const used = new Set(asked.entries.flatMap((entry) => paragraphs(entry.comment)));
  const kept = [...new Set([...(banks.get(asked.name) ?? []), ...used])];
  banks.set(asked.name, kept);
  return kept;
}
