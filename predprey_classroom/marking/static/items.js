// The dialog that adds an item or a deduction to the rubric, or edits one.
import { act } from "./actions.js";
import { byId, randomId, redraw } from "./dom.js";
import { readNumber } from "./marks.js";
import { notify } from "./notices.js";
import { pack } from "./source.js";
import { question, shortTitle, studentsIn } from "./state.js";

const dialog = byId("item", HTMLDialogElement);
const text = byId("item-text", HTMLTextAreaElement);
const points = byId("item-points", HTMLInputElement);
const isDeduction = byId("item-deducts", HTMLInputElement);
const revisit = byId("item-revisit", HTMLInputElement);

/** @type {{asked: import("./state.js").Question, item?: import("./state.js").Item} | null} */
let open = null;

/** @param {string} [name] Without one, the item is new. */
export function editItem(name) {
  const asked = question();
  if (!asked) return;
  const item = structuredClone(asked.items.find((one) => one.name === name));
  open = { asked, item };
  byId("item-form", HTMLFormElement).reset();
  text.value = text.defaultValue = item?.value.text ?? "";
  points.value = item ? String(Math.abs(item.value.points)) : "";
  isDeduction.checked = (item?.value.points ?? 0) < 0;
  const having = studentsIn(asked.entries.filter(({ mark }) => mark?.ticked?.includes(name ?? "")));
  const here = pack ? " in this file, and any others in the class," : "";
  byId("item-title").textContent = `${item ? "Edit an item of" : "Add an item to"} ${shortTitle(asked)}`;
  byId("item-effect").textContent = item
    ? `New points rescore the ${having} answer${having === 1 ? "" : "s"}${here} with this item ticked. Undo takes it back.`
    : "It goes into the rubric for the whole class. Undo takes it out again.";
  byId("item-earlier").hidden = Boolean(item);
  byId("item-fault").textContent = "";
  dialog.showModal();
}

byId("item-form").addEventListener("submit", (event) => {
  event.preventDefault();
  if (!open) return;
  const { asked, item } = open;
  const [words, size] = [text.value.trim().replace(/\s+/g, " "), readNumber(points.value)];
  if (!words || !(Math.abs(size) <= asked.points)) {
    byId("item-fault").textContent = `Give some words, and a number of points from 0 to ${asked.points}.`;
    return;
  }
  const worth = isDeduction.checked ? -Math.abs(size) : size;
  const meant = { points: worth, text: words, revisit: item ? item.value.revisit : revisit.checked };
  // Two markers may add an item at once, so its name must not be guessable.
  const id = `${asked.name}/${item?.name ?? `added_${randomId().slice(0, 6)}`}`;
  open = null;
  dialog.close();
  if (item?.value.points === worth && item.value.text === words) return;
  const change = { kind: "item", id, work: "", seen: item?.seen ?? "", before: item?.value ?? null, meant };
  act(`the item “${words}”, worth ${worth}, in the rubric of ${shortTitle(asked)}`, [change]);
  if (!item) notify("The item is in the rubric, and is not yet ticked for this answer.");
  redraw();
});

byId("item-cancel").addEventListener("click", () => dialog.close());
dialog.addEventListener("close", () => {
  if (open && !dialog.open && text.value !== text.defaultValue) notify(`The rubric is as it was. You had typed “${text.value}”.`);
});
