// Keeps the page in step with the gradebook, or with another tab of the same pack.
import { redraw } from "./dom.js";
import { notify, tellRefused } from "./notices.js";
import { link, outbox, sendAll } from "./outbox.js";
import { replay } from "./replay.js";
import { loadHistory, loadReview } from "./review.js";
import { acknowledgeOwnMarks, freeAnswers, hold, holder, others, placeToStart } from "./sharing.js";
import { ask, pack } from "./source.js";
import { current, isMarking, moveTo, names, question, state, targets } from "./state.js";

const REFRESH_MS = 3000;
let [isStarted, reviewVersion] = [false, ""];

const openWork = () => current()?.members.find(({ id }) => id === state.at)?.work;
const noteDown = () => {
  link.isDown = true;
  redraw();
};

/** Takes in what other markers and `grade` have done, unless that would cross the marker's own. */
async function readState() {
  const sent = link.sent;
  const found = await ask("state", { names: names() });
  link.isDown = false;
  // What is being typed must be saved against the version that was shown when the typing began.
  if (sent !== link.sent || (isStarted && document.activeElement?.matches("#comment, #score"))) return found;
  const shown = openWork();
  state.questions = found.questions;
  others.inPacks = found.inPacks;
  replay(state.questions, outbox.read());
  if (shown && shown !== openWork()) others.replaced = state.at = current()?.members[0].id ?? "";
  if (found.fault) notify(found.fault);
  if (reviewVersion !== found.reviewVersion) loadReview().catch(noteDown);
  reviewVersion = found.reviewVersion;
  return found;
}

export const refresh = () => readState().then(redraw, noteDown);
export const holdOpenAnswers = () => isStarted && hold(isMarking() ? targets() : []).then(redraw, noteDown);

export function loadView() {
  if (state.view === "review") loadReview().catch(noteDown);
  if (state.view === "history") loadHistory().catch(noteDown);
}

export function openPack() {
  state.questions = structuredClone(pack?.questions ?? []);
  replay(state.questions, outbox.read());
  acknowledgeOwnMarks();
  redraw();
}

async function keepFresh() {
  holdOpenAnswers();
  await refresh();
  setTimeout(keepFresh, REFRESH_MS);
}

/** Nothing is shown until the server has agreed that the first answer is this marker's. */
async function findPlace() {
  await hold([]);
  for (;;) {
    const asked = question();
    const next = asked && placeToStart(asked) ? asked : freeAnswers()[0]?.asked;
    const entry = next && placeToStart(next);
    if (!next || !entry) return asked && moveTo({ asked, entry: asked.entries[0] });
    moveTo({ asked: next, entry });
    await hold([entry]);
    if (!holder(entry)) return;
  }
}

export async function start() {
  if (pack) {
    outbox.write(outbox.read()); // to learn at once whether the browser will keep anything
    openPack();
    addEventListener("storage", ({ key }) => key === outbox.key && openPack());
  } else {
    state.questionName = (await readState()).lastQuestion;
    acknowledgeOwnMarks();
  }
  await findPlace();
  isStarted = true;
  tellRefused(...(pack?.refused ?? []));
  redraw();
  if (pack) return;
  sendAll();
  addEventListener("sent", (event) => {
    if ((event instanceof CustomEvent && event.detail) || !isMarking()) refresh();
    loadView();
  });
  setTimeout(keepFresh, REFRESH_MS);
}
