// The left side of the page: one answer, or the contact sheet.
import { byId, make, whenChanged } from "./dom.js";
import { freeAnswers, holder, lockOn } from "./sharing.js";
import { answerHtml, notebookHtml, pictureAddress, showHtml } from "./source.js";
import { current, hasMember, idOf, isWaiting, names, state, studentsIn, targets } from "./state.js";

/**
 * @typedef {import("./state.js").Entry} Entry
 * @typedef {import("./state.js").Question} Question
 */

/** @type {Map<string, string | null>} Null while it is on its way. */
const answers = new Map();

/** @param {Entry} entry */
async function load({ key, picture }) {
  if (answers.has(key)) return;
  answers.set(key, null);
  if (picture) new Image().src = pictureAddress(picture);
  try {
    answers.set(key, await answerHtml(key));
    if (current()?.key === key) showAnswer();
  } catch {
    answers.delete(key);
  }
}

function showAnswer() {
  const entry = current();
  const html = entry ? answers.get(entry.key) : "<p>Nobody has answered this question.</p>";
  whenChanged(byId("answer"), html ?? "", () => showHtml(byId("answer"), html ?? "<p>Loading…</p>"));
  byId("answer").dataset.shows = (html && entry?.key) || "";
}

/** @param {Question} asked */
export function drawWork(asked) {
  const entry = current();
  const at = entry ? asked.entries.indexOf(entry) : -1;
  const ahead = [...asked.entries.slice(Math.max(at - 1, 0), at + 4), freeAnswers()[0]?.entry];
  for (const one of [entry, ...ahead]) if (one) load(one);
  showAnswer();
  whenChanged(byId("model"), asked.model, () => showHtml(byId("model"), asked.model));
  byId("model-title").textContent = asked.isPlot ? "Target plot" : "Model answer";
  const isSheet = state.view === "sheet";
  byId("position").textContent = isSheet
    ? `${asked.title}: contact sheet`
    : `${asked.title}: answer ${at + 1} of ${asked.entries.length}`;
  byId("whose").textContent = whose(targets(), isSheet);
  const lock = targets().map(lockOn).find(Boolean);
  const about = lock || (entry && !isSheet ? remark(entry) : "");
  byId("about").hidden = !about;
  byId("about").classList.toggle("floating", isSheet); // or the tiles would move under the mouse
  byId("about-text").textContent = about;
  byId("unlock").hidden = !lock;
  byId("keep").hidden = Boolean(lock) || !entry?.mark?.outdated;
  document.body.classList.toggle("locked", Boolean(lock));
  const comment = byId("comment", HTMLTextAreaElement);
  if (document.activeElement !== comment) comment.readOnly = Boolean(lock);
  if (isSheet) drawSheet(asked);
}

/**
 * @param {Entry[]} entries
 * @param {boolean} isSheet
 */
function whose(entries, isSheet) {
  const count = studentsIn(entries);
  const named = entries.flatMap((entry) => entry.members.map((member) => member.name)).filter(Boolean);
  const listed = named.slice(0, 6).join(", ") + (named.length > 6 ? ", …" : "");
  const many = isSheet ? `A mark goes to ${count} students` : `${count} identical answers, marked together`;
  const advice = isSheet && !state.picked.size ? "Click plots to pick several, then mark them together" : "";
  return [advice || (count > 1 && many), listed].filter(Boolean).join(": ");
}

/** @param {Entry} entry */
function remark(entry) {
  if (entry.mark?.outdated) {
    const comment = entry.comment ? " The old comment goes to the student unless you change it." : "";
    return `The answer or its rubric has changed since this mark was given. Mark it again.${comment}`;
  }
  return entry.untouched && !entry.mark ? "Untouched answers get 0, with nothing to do." : "";
}

/** @param {Question} asked */
function drawSheet(asked) {
  const sheet = byId("sheet");
  whenChanged(sheet, asked.entries.map((entry) => [idOf(entry), entry.picture]), () => {
    sheet.replaceChildren(...asked.entries.map(tile));
  });
  const open = current();
  asked.entries.forEach((entry, index) => {
    const figure = sheet.children[index];
    const score = holder(entry) ? `with ${holder(entry)}` : isWaiting(entry) ? "unmarked" : `${entry.mark?.score ?? 0} / ${asked.points}`;
    const [who, mark] = figure.querySelectorAll("figcaption span");
    const count = entry.members.length;
    who.textContent = count > 1 ? `${count} students` : entry.members[0].name;
    mark.textContent = score;
    figure.classList.toggle("marked", !isWaiting(entry));
    figure.setAttribute("aria-selected", String(hasMember(entry, (id) => state.picked.has(id))));
    if (entry === open && !figure.classList.contains("current")) {
      figure.scrollIntoView({ block: "nearest" });
      sheet.setAttribute("aria-activedescendant", figure.id);
    }
    figure.classList.toggle("current", entry === open);
  });
}

/**
 * @param {Entry} entry
 * @param {number} index
 */
function tile(entry, index) {
  const picture = entry.picture
    ? make("img", { loading: "lazy", alt: `Plot ${index + 1}`, src: pictureAddress(entry.picture) })
    : make("span", { class: "blank quiet" }, entry.untouched ? "Untouched" : "No picture");
  const caption = make("figcaption", {}, make("span", {}), make("span", {}));
  return make("figure", { role: "option", id: `tile-${index}`, "data-tile": index }, picture, caption);
}

/**
 * @param {string} key The notebook's id.
 * @param {string} [cell] The one to scroll to.
 */
export async function showNotebook(key, cell) {
  const html = await notebookHtml(key, names());
  showHtml(byId("cells"), html || "<p>This work is being graded again. Try once more in a moment.</p>");
  byId("notebook", HTMLDialogElement).showModal();
  const asked = [...byId("cells").children].find((one) => one.getAttribute("data-cell") === cell);
  asked?.classList.add("asked");
  const pictures = [...byId("cells").querySelectorAll("img")];
  await Promise.allSettled(pictures.map((picture) => picture.decode()));
  asked?.scrollIntoView({ block: "center" });
}
