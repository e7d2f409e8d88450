// Ties the keys and the mouse to the page.
import { undo } from "./actions.js";
import { drawWork, showNotebook } from "./answer.js";
import { byId, make, stored, whenChanged } from "./dom.js";
import { editItem } from "./items.js";
import { dropAdjustment, giveFullMarks, giveScore, keepMark, tick, toggleComment, writeComment } from "./marks.js";
import { dropOldNotice, notify } from "./notices.js";
import { drawStatus, loadFile, notInFile, outbox, saveFile } from "./outbox.js";
import { holdOpenAnswers, loadView, openPack, refresh, start } from "./refresh.js";
import { acceptFocused, focusedNotebook, hasDrafts, loadHistory, moveInReview } from "./review.js";
import { drawRubric } from "./rubric.js";
import { acknowledge, freeAnswers, holder, marker, others, placeToStart } from "./sharing.js";
import { pack } from "./source.js";
import {
  bank, current, everything, hasMember, idOf, isMarking, isWaiting, moveTo, question, shortTitle, state,
  studentsIn, targets,
} from "./state.js";

const comment = byId("comment", HTMLTextAreaElement);
const score = byId("score", HTMLInputElement);
/** A comment that is being typed, in case the browser is shut. */
const draft = stored(pack ? "localStorage" : "sessionStorage", `draft ${pack?.marker}`, { at: "", text: "" });
const hasTyped = () => [comment, score].some((field) => field.value !== field.defaultValue) || hasDrafts();

function draw() {
  const asked = question();
  if (!asked && isMarking()) state.view = "review";
  document.body.dataset.view = state.view;
  document.body.classList.toggle("with-code", state.withCode);
  drawHeader();
  const isOn = { o: state.withCode, s: state.view === "sheet", n: state.withNames };
  for (const [key, value] of Object.entries(isOn)) {
    const button = document.querySelector(`footer [data-key="${key}"]`);
    button?.setAttribute("aria-pressed", String(value));
    button?.toggleAttribute("disabled", key !== "n" && !(asked?.isPlot && isMarking()));
  }
  if (asked) {
    drawWork(asked);
    drawRubric(asked);
  }
  drawStatus(hasTyped());
  whenChanged(byId("work"), [isMarking(), targets().map(idOf)], holdOpenAnswers);
}

function drawHeader() {
  const tabs = state.questions.map((asked) => ({
    title: asked.title,
    short: shortTitle(asked),
    done: studentsIn(asked.entries.filter((entry) => !isWaiting(entry))),
    all: studentsIn(asked.entries),
    isOpen: asked === question() && isMarking(),
  }));
  whenChanged(byId("questions"), tabs, () => {
    const buttons = tabs.map(({ title, short, done, all, isOpen }, index) => {
      const count = make("span", { class: done === all ? "quiet done" : "quiet" }, `${done}/${all}`);
      const attributes = { type: "button", title, "data-question": index, "aria-current": isOpen };
      return make("button", attributes, `${short} · `, count);
    });
    byId("questions").replaceChildren(...buttons);
  });
  for (const view of ["review", "history"]) byId(`to-${view}`).setAttribute("aria-current", String(state.view === view));
  const progress = byId("progress", HTMLProgressElement);
  progress.max = tabs.reduce((sum, tab) => sum + tab.all, 0) || 1;
  progress.value = tabs.reduce((sum, tab) => sum + tab.done, 0);
}

/**
 * Passes over the answers that another marker has open.
 * @param {number} step
 */
function move(step) {
  if (state.view === "review") return moveInReview(step);
  const [open, isSheet] = [current(), state.view === "sheet"];
  const all = everything().filter(({ asked, entry }) =>
    isSheet ? asked === question() : entry === open || !hasMember(entry, (id) => id in others.holding));
  const next = all[all.findIndex(({ entry }) => entry === open) + step];
  const beside = everything()[everything().findIndex(({ entry }) => entry === open) + step]?.entry;
  if (!isSheet && next && beside !== next.entry) notify(`Passed over an answer that ${others.holding[idOf(beside)] ?? "another marker"} has open.`);
  if (next) moveTo(next);
  else if (!isSheet) notify(step > 0 ? whatIsLeft() : "This is the first answer.");
}

function whatIsLeft() {
  if (freeAnswers().length) return "This is the last answer, but some are unmarked. “Next unmarked” finds them.";
  const holders = new Set(everything().map(({ entry }) => holder(entry)).filter(Boolean));
  if (holders.size) return `The answers that are still unmarked are with ${[...holders].join(" and ")}.`;
  return `Every answer is marked. ${pack
    ? "Press “Save my marks”, and send that file to your instructor."
    : "The instructor can now run predprey export, to write the grades and the feedback."}`;
}

function goToWaiting() {
  const [next] = freeAnswers();
  state.picked.clear();
  if (!next) notify(whatIsLeft());
  else if (next.entry === current() && isMarking()) notify("This is the last answer that is left for you.");
  else moveTo(next.asked === question() ? next : { asked: next.asked, entry: placeToStart(next.asked) });
}

function fullMarksAndNext() {
  const most = question()?.points;
  const old = targets().find(({ mark }) => mark && !mark.outdated && mark.score !== most)?.mark;
  if (!giveFullMarks()) return;
  goToWaiting();
  if (old) notify(`That answer had ${old.score}, and now has ${most}. If that was a slip, press Undo.`);
}

/** @param {number} index */
function openQuestion(index) {
  const asked = state.questions[index];
  if (asked) moveTo({ asked, entry: placeToStart(asked) ?? asked.entries[0] });
}

/** @param {number} step */
const moveQuestion = (step) => openQuestion(state.questions.findIndex((one) => one === question()) + step);

/** @param {"review" | "history"} view */
function toggleView(view) {
  if (pack) return;
  state.view = state.view === view ? "answer" : view;
  loadView();
}

/** @param {number} index */
function pick(index) {
  const asked = question();
  const entry = asked?.entries[index];
  if (!asked || !entry) return;
  moveTo({ asked, entry });
  const wasPicked = entry.members.filter(({ id }) => state.picked.delete(id)).length > 0;
  if (!wasPicked) state.picked.add(idOf(entry));
}

/** @param {number} index */
function reuseComment(index) {
  const asked = question();
  const text = asked && bank(asked)[index];
  if (text) toggleComment(text);
}

function openNotebook() {
  const key = state.view === "review" ? focusedNotebook() : current()?.members[0].notebook;
  if (key) showNotebook(key, question()?.name);
}

const tilesAcross = () => getComputedStyle(byId("sheet")).gridTemplateColumns.split(" ").length;

/** @type {Record<string, () => unknown>} */
const anywhere = {
  j: () => move(1),
  k: () => move(-1),
  g: goToWaiting,
  "]": () => moveQuestion(1),
  "[": () => moveQuestion(-1),
  w: openNotebook,
  "?": () => byId("help", HTMLDialogElement).showModal(),
  u: undo,
  r: () => toggleView("review"),
  h: () => toggleView("history"),
  n: () => {
    if (pack) return;
    state.withNames = !state.withNames;
    refresh();
    loadView();
  },
};
/** @type {Record<string, () => unknown>} */
const onAnswers = {
  ...anywhere,
  ...Object.fromEntries([..."0123456789"].map((digit) => [digit, () => tick(Number(digit))])),
  f: fullMarksAndNext,
  m: () => {
    acknowledge(targets());
    comment.readOnly = false;
    notify("");
  },
  i: () => editItem(),
  c: () => comment.focus(),
  p: () => score.select(),
  o: () => (state.withCode = !state.withCode),
  s: () => question()?.isPlot && (state.view = state.view === "sheet" ? "answer" : "sheet"),
  ArrowRight: () => move(1),
  ArrowLeft: () => move(-1),
};
/** @type {Record<string, Record<string, () => unknown>>} */
const keys = {
  answer: onAnswers,
  review: { ...anywhere, a: acceptFocused },
  history: anywhere,
  sheet: {
    ...onAnswers,
    " ": () => pick(question()?.entries.findIndex((entry) => entry === current()) ?? 0),
    ArrowDown: () => move(tilesAcross()),
    ArrowUp: () => move(-tilesAcross()),
    Escape: () => state.picked.clear(),
  },
};

/** @type {Record<string, () => unknown>} Buttons that have no key. */
const buttons = {
  keep: () => keepMark() && goToWaiting(),
  "drop-adjustment": dropAdjustment,
  "to-file": () => saveFile(marker(), everything().filter(({ entry }) => isWaiting(entry)).length),
  "from-file": () => byId("file").click(),
  "more-history": () => loadHistory(200),
};
/** Holding one of these down, or clicking it again and again, only moves about. */
const repeatable = ["j", "k", "ArrowLeft", "ArrowRight", "ArrowUp", "ArrowDown"];

/**
 * @param {KeyboardEvent} event
 * @param {HTMLInputElement | HTMLTextAreaElement} field
 */
function whileTyping(event, field) {
  const isOurs = field === comment || field === score;
  const isDone = event.key === "Enter" && !event.shiftKey && !event.isComposing && !field.form;
  if (!isDone && event.key !== "Escape") return;
  if (isOurs && !isDone && field.value !== field.defaultValue) {
    notify(`Cancelled. You had typed “${field.value}”.`);
    field.value = field.defaultValue;
  }
  event.preventDefault();
  field.blur();
  field.closest("article")?.focus();
}

addEventListener("keydown", (event) => {
  const { key, code, target } = event;
  const dialog = document.querySelector("dialog[open]");
  if (dialog instanceof HTMLDialogElement) return dialog.id !== "item" && ["w", "?"].includes(key) && dialog.close();
  const isField = target instanceof HTMLInputElement || target instanceof HTMLTextAreaElement;
  if (isField && !target.closest("dialog")) return whileTyping(event, target); // a closed one may keep the focus
  const isUndo = (event.ctrlKey || event.metaKey) && key === "z";
  if (!isUndo && (event.ctrlKey || event.metaKey) && !event.altKey) return;
  const action = keys[state.view][isUndo ? "u" : key.length === 1 ? key.toLowerCase() : key];
  // Some keyboards need Shift for a digit, and there it is the unshifted key that is left over.
  const digit = isMarking() && /^Digit([1-9])$/.exec(code)?.[1];
  if (!action && !digit) return;
  event.preventDefault();
  if (event.repeat && !repeatable.includes(key)) return;
  dropOldNotice();
  if (action) action();
  else reuseComment(Number(digit) - 1);
  draw();
});

addEventListener("click", (event) => {
  const { target, detail } = event;
  const control = target instanceof Element && target.closest("button, [data-tile]");
  if (!(control instanceof HTMLElement)) return;
  const { key, item, edit, tile, notebook, question: tab, comment: reused } = control.dataset;
  if (detail && !control.closest("article, dialog")) control.blur(); // or Space would press it again
  if (detail > 1 && !repeatable.includes(key ?? "")) return event.preventDefault();
  dropOldNotice();
  buttons[control.id]?.();
  const shown = everything().find(({ entry }) => hasMember(entry, (id) => id === control.dataset.show));
  if (shown) moveTo(shown);
  if (key) keys[state.view][key]?.();
  if (item) tick(Number(item));
  if (edit) editItem(edit);
  if (tile) pick(Number(tile));
  if (tab) openQuestion(Number(tab));
  if (reused) reuseComment(Number(reused));
  if (notebook) showNotebook(notebook);
  draw();
});

// A field is saved when it is left, which comes before the click that leaves it.
addEventListener("focusout", ({ target }) => {
  const field = [comment, score].find((one) => one === target);
  if (field && field.value !== field.defaultValue) {
    field.defaultValue = field.value;
    (field === comment ? writeComment : giveScore)(field.value);
  }
  if (field === comment) draft.write({ at: "", text: "" });
  if (field) draw();
});
score.addEventListener("focus", () => score.select());
byId("file").addEventListener("change", async ({ target }) => {
  if (!(target instanceof HTMLInputElement && target.files?.length)) return;
  await loadFile(target.files[0]);
  target.value = "";
  openPack();
});
comment.addEventListener("input", () => draft.write({ at: state.at, text: comment.value }));
addEventListener("input", draw);
addEventListener("redraw", draw);
addEventListener("beforeunload", (event) => {
  for (const field of [comment, score]) field.blur();
  const isAtRisk = pack ? !outbox.works && notInFile() : outbox.read().length;
  if (isAtRisk || hasTyped()) event.preventDefault();
});

await start();
if (!freeAnswers().length && question()) notify(whatIsLeft());
const { at, text } = draft.read();
const unfinished = everything().find(({ entry }) => text && hasMember(entry, (id) => id === at));
if (unfinished) {
  moveTo(unfinished);
  draw();
  comment.focus();
  Object.assign(comment, { value: text, readOnly: false });
  notify("You were writing this comment when the page was closed. It is saved when you leave the box.");
  draw();
}
