/**
 * @template {HTMLElement} [T=HTMLElement]
 * @param {string} id
 * @param {new () => T} [kind]
 * @returns {T}
 */
export function byId(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof (kind ?? HTMLElement))) throw new Error(`The page has no ${id}`);
  return /** @type {T} */ (found);
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Record<string, string | number | boolean>} attributes
 * @param {...(Node | string)} children Strings become text, and never markup.
 */
export function make(tag, attributes, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** @type {WeakMap<Element, string>} */
const drawn = new WeakMap();

/**
 * Calls `draw` only if what it shows has changed, so that focus and scrolling survive a refresh.
 * @param {Element} element
 * @param {unknown} content
 * @param {() => void} draw
 */
export function whenChanged(element, content, draw) {
  const key = JSON.stringify(content);
  if (drawn.get(element) === key) return;
  drawn.set(element, key);
  const controls = () => [...element.querySelectorAll("button, input")];
  const focused = controls().findIndex((one) => one === document.activeElement);
  draw();
  const again = controls()[focused];
  if (again instanceof HTMLElement) again.focus();
}

export const randomId = () => [...crypto.getRandomValues(new Uint32Array(3))].map((n) => n.toString(36)).join("");

/** Asks the page to draw itself again. */
export const redraw = () => dispatchEvent(new Event("redraw"));

/**
 * A value in the browser's storage, which a private window or a full disk may refuse.
 * @template T
 * @param {"localStorage" | "sessionStorage"} area
 * @param {string} name
 * @param {T} value What it holds until something is stored.
 */
export function stored(area, name, value) {
  const key = `predprey ${document.body.dataset.identity} ${name}`;
  const self = {
    key,
    works: true,
    /** @returns {T} */
    read() {
      try {
        if (self.works) value = JSON.parse(window[area].getItem(key) ?? "null") ?? value;
      } catch {
        self.works = false;
      }
      return value;
    },
    /** @param {T} fresh */
    write(fresh) {
      value = fresh;
      try {
        window[area].setItem(key, JSON.stringify(fresh));
        self.works = true;
      } catch {
        self.works = false;
      }
    },
  };
  return self;
}
