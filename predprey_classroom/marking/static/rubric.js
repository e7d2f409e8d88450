// The right side of the page: the question, its rubric, the score and the comments.
import { byId, make, whenChanged } from "./dom.js";
import { rounded } from "./replay.js";
import { previewHtml, showHtml } from "./source.js";
import { bank, current, idOf, paragraphs, targets } from "./state.js";

/** @typedef {import("./state.js").Question} Question */

const comment = byId("comment", HTMLTextAreaElement);
/** @param {number} points */
const signed = (points) => `${points < 0 ? "−" : "+"}${Math.abs(points)}`;

/** @param {Question} asked */
export function drawRubric(asked) {
  const entries = targets();
  const prompt = current()?.prompt || asked.prompt;
  whenChanged(byId("prompt"), prompt, () => showHtml(byId("prompt"), prompt));
  const sum = rounded(asked.items.reduce((total, { value }) => total + Math.max(value.points, 0), 0));
  const mismatch = `The items add up to ${sum}, and the question is worth ${asked.points}`;
  const remark = !asked.items.length
    ? "<p>This question has no rubric items. Press a digit, or type a score.</p>"
    : sum > asked.points ? `<p>${mismatch}, so a score stops there.</p>`
    : sum < asked.points ? `<p class="warning">${mismatch}.</p>` : "";
  whenChanged(byId("note"), remark + asked.note, () => showHtml(byId("note"), remark + asked.note));
  whenChanged(byId("items"), [asked.name, asked.items], () => byId("items").replaceChildren(...asked.items.map(row)));
  byId("items").querySelectorAll("[data-item]").forEach((button, index) => {
    const count = entries.filter(({ mark }) => mark?.ticked?.includes(asked.items[index].name)).length;
    button.setAttribute("aria-checked", !count ? "false" : count === entries.length ? "true" : "mixed");
  });
  const adjustment = entries.length === 1 ? entries[0].mark?.adjustment ?? 0 : 0;
  byId("adjustment").hidden = !adjustment;
  byId("adjusted-by").textContent = signed(adjustment);

  const scores = new Set(entries.map(({ mark, untouched }) => mark?.score ?? (untouched ? 0 : "")));
  byId("out-of").textContent = `of ${asked.points}`;
  fill(byId("score", HTMLInputElement), scores.size === 1 ? String([...scores][0]) : "");
  fill(comment, entries.length === 1 ? entries[0].comment : "");
  drawPreview();

  const comments = bank(asked).map((text) => ({
    text,
    isOn: entries.length > 0 && entries.every((entry) => paragraphs(entry.comment).includes(text)),
  }));
  byId("bank-title").hidden = !comments.length;
  whenChanged(byId("bank"), [entries.map(idOf), comments], () => {
    const buttons = comments.map(({ text, isOn }, index) => {
      const key = index < 9 ? [make("kbd", {}, `⇧${index + 1}`), " "] : [];
      const attributes = { type: "button", title: text, "data-comment": index, "aria-pressed": isOn };
      return make("button", attributes, ...key, text);
    });
    byId("bank").replaceChildren(...buttons);
  });
}

/** Only for a comment that will look different from how it was typed. */
function drawPreview() {
  const text = comment.value;
  whenChanged(byId("preview"), text, async () => {
    const html = /[$*`_\\]/.test(text) ? await previewHtml(text) : "";
    if (text !== comment.value) return;
    showHtml(byId("preview"), html);
    byId("preview").hidden = !html;
    if (html && document.activeElement === comment) byId("preview").scrollIntoView({ block: "nearest" });
  });
}

/**
 * @param {HTMLInputElement | HTMLTextAreaElement} field
 * @param {string} value
 */
function fill(field, value) {
  if (document.activeElement !== field) field.value = field.defaultValue = value;
}

/**
 * @param {import("./state.js").Item} item
 * @param {number} index
 */
function row({ name, value, html }, index) {
  const text = make("div", {});
  showHtml(text, html);
  const key = index < 9 ? [make("kbd", {}, String(index + 1))] : [];
  const attributes = { type: "button", role: "checkbox", "data-item": index + 1 };
  const tick = make("button", attributes, ...key, text, make("b", {}, signed(value.points)));
  const label = `Edit item ${index + 1}`;
  const edit = make("button", { type: "button", class: "link", "data-edit": name, "aria-label": label }, "Edit");
  return make("div", { class: value.points < 0 ? "item deduction" : "item" }, tick, edit);
}
