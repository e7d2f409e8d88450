// Where the page reads from: `predprey mark`, or the data that a pack carries inside itself.
import { make } from "./dom.js";

/**
 * @typedef {object} Pack
 * @property {string} marker
 * @property {import("./state.js").Question[]} questions
 * @property {Record<string, string>} answers
 * @property {Record<string, number[]>} notebooks Places in `cells`.
 * @property {string[]} cells
 * @property {Record<string, string>} pictures
 * @property {{id: string, text: string}[]} refused
 */

/** @type {Pack | null} */
export const pack = JSON.parse(document.getElementById("pack")?.textContent ?? "null");

/** The server understood the request, and will not do it. */
export class Refusal extends Error {}

/**
 * @param {string} topic
 * @param {Record<string, string>} [query]
 * @param {object} [body] With one, the request is a POST.
 * @returns {Promise<any>}
 */
export async function ask(topic, query = {}, body) {
  const response = await fetch(`/mark/api/${topic}?${new URLSearchParams(query)}`, {
    method: body ? "POST" : "GET",
    headers: { "X-XSRFToken": document.body.dataset.xsrf ?? "" },
    body: body && JSON.stringify(body),
  });
  if ([400, 409].includes(response.status)) throw new Refusal((await response.json()).message);
  if (!response.ok) throw new Error(response.statusText);
  return response.json();
}

/** @param {string} key */
export const pictureAddress = (key) => (pack ? pack.pictures[key] ?? "" : `/mark/picture/${key}`);

/**
 * @param {string} key
 * @returns {Promise<string>}
 */
export const answerHtml = async (key) => (pack ? pack.answers[key] : (await ask("answer", { key })).html);

/**
 * @param {string} key
 * @param {string} names
 * @returns {Promise<string>}
 */
export async function notebookHtml(key, names) {
  return pack?.notebooks[key].map((at) => pack?.cells[at]).join("") ?? (await ask("notebook", { key, names })).html;
}

/**
 * A pack has no Markdown library, so it shows only emphasis and code.
 * @param {string} text
 */
export function plainMarkdown(text) {
  const escaped = text.split(/\n\s*\n/).map((part) => make("p", {}, part).outerHTML).join("");
  return escaped
    .replace(/`([^`<]+)`/g, "<code>$1</code>")
    .replace(/\*\*([^*<]+)\*\*/g, "<strong>$1</strong>")
    .replace(/\*([^*<\s][^*<]*)\*/g, "<em>$1</em>");
}

/**
 * @param {string} text
 * @returns {Promise<string>}
 */
export async function previewHtml(text) {
  const note = text.includes("$") ? '<p class="quiet">The maths will be typeset for the student.</p>' : "";
  if (pack) return plainMarkdown(text) + note;
  return ask("preview", {}, { text }).then(({ html }) => html, () => plainMarkdown(text) + note);
}

/**
 * @param {Element} element
 * @param {string} html Python has escaped all that a student wrote.
 */
export function showHtml(element, html) {
  element.innerHTML = html;
  for (const picture of element.querySelectorAll("img")) {
    const key = picture.dataset.picture;
    if (key && pictureAddress(key)) picture.src = pictureAddress(key);
    else if (key) picture.replaceWith(make("p", { class: "quiet" }, "[A figure, left out of this file.]"));
  }
}
