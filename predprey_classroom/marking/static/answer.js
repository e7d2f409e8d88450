// The left side of the page: one answer, or the contact sheet.
import { byId, make, setHtml, whenChanged } from "./dom.js";
import { ask } from "./server.js";
import { current, hasMember, idOf, isWaiting, nextWaiting, state, studentsIn, targets } from "./state.js";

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
  if (picture) new Image().src = `/mark/picture/${picture}`;
  try {
    answers.set(key, (await ask("answer", { key })).html);
    if (current()?.key === key) showAnswer();
  } catch {
    answers.delete(key);
  }
}

function showAnswer() {
  const entry = current();
  const html = entry ? answers.get(entry.key) : "<p>Nobody has answered this question.</p>";
  setHtml(byId("answer"), html ?? "<p>Loading…</p>");
  byId("answer").dataset.shows = (html && entry?.key) || "";
}

/** @param {Question} asked */
export function drawWork(asked) {
  const entry = current();
  const at = entry ? asked.entries.indexOf(entry) : -1;
  const ahead = [...asked.entries.slice(Math.max(at - 1, 0), at + 4), nextWaiting()?.entry];
  for (const one of [entry, ...ahead]) if (one) load(one);
  showAnswer();
  setHtml(byId("model"), asked.model);
  byId("model-title").textContent = asked.isPlot ? "Target plot" : "Model answer";
  const isSheet = state.view === "sheet";
  byId("position").textContent = isSheet
    ? `${asked.title}: contact sheet`
    : `${asked.title}: answer ${at + 1} of ${asked.entries.length}`;
  byId("whose").textContent = whose(targets(), isSheet);
  const about = entry && !isSheet ? remark(entry) : "";
  Object.assign(byId("about"), { textContent: about, hidden: !about });
  if (isSheet) drawSheet(asked);
}

/**
 * @param {Entry[]} entries
 * @param {boolean} isSheet
 */
function whose(entries, isSheet) {
  const count = studentsIn(entries);
  const names = entries.flatMap((entry) => entry.members.map((member) => member.name)).filter(Boolean);
  const listed = names.slice(0, 6).join(", ") + (names.length > 6 ? ", …" : "");
  const many = isSheet ? `A mark goes to ${count} students` : `${count} identical answers, marked together`;
  const advice = isSheet && !state.picked.size ? "Click or press Space to pick several" : "";
  return [count > 1 ? many : advice, listed].filter(Boolean).join(": ");
}

/** @param {Entry} entry */
function remark(entry) {
  if (entry.mark.outdated) {
    const comment = entry.comment ? " The old comment goes to the student unless you change it." : "";
    return `The answer or its points have changed since this mark was given. Mark it again.${comment}`;
  }
  if (hasMember(entry, (id) => state.busy.includes(id))) return "Another marker has this answer open.";
  return entry.untouched && entry.mark.score === null ? "Untouched answers get 0, with nothing to do." : "";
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
    const score = isWaiting(entry) ? "unmarked" : `${entry.mark.score ?? 0} / ${asked.points}`;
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
    ? make("img", { loading: "lazy", alt: `Plot ${index + 1}`, src: `/mark/picture/${entry.picture}` })
    : make("span", { class: "blank quiet" }, entry.untouched ? "Untouched" : "No picture");
  const caption = make("figcaption", {}, make("span", {}), make("span", {}));
  return make("figure", { role: "option", id: `tile-${index}`, "data-tile": index }, picture, caption);
}

/**
 * @param {string} key The notebook's id.
 * @param {string} [cell] The one to scroll to.
 */
export async function showNotebook(key, cell) {
  const { html } = await ask("notebook", { key, names: state.withNames ? "1" : "" });
  byId("cells").innerHTML = html;
  byId("notebook", HTMLDialogElement).showModal();
  const asked = [...byId("cells").children].find((one) => one.getAttribute("data-cell") === cell);
  asked?.classList.add("asked");
  const pictures = [...byId("cells").querySelectorAll("img")];
  await Promise.allSettled(pictures.map((picture) => picture.decode()));
  asked?.scrollIntoView({ block: "center" });
}
