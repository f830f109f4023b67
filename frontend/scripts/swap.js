/** Puts the server's HTML into the page, in place, so that focus, scrolling and typing go on. */

import { ApiError, send, showFailure } from "./api.js";
import { findAll } from "./dom.js";
import { withdrawRefusal } from "./refusals.js";

// Scripts draw into a figure, and a template's content is not among its children.
const REPLACED = "figure, [data-figure], template";

/** What each `data-whole` element held when it came. @type {WeakMap<Element, string>} */
const sources = new WeakMap();

/** A part of the page that the server draws on request. It shows the latest answer only. */
export class Region {
  #turn = 0;
  /** The fields changed since the server was last asked. @type {Set<EventTarget | null>} */
  #typed = new Set();

  /**
   * @param {HTMLElement} element
   * @param {HTMLElement} [alert] Shows why a request failed. Without it, `load` throws.
   */
  constructor(element, alert) {
    this.element = element;
    this.alert = alert;
    element.addEventListener("input", ({ target }) => this.#typed.add(target));
  }

  /** Drops the answers that are under way. */
  outdate() {
    this.element.ariaBusy = null;
    return ++this.#turn;
  }

  /**
   * @param {() => Promise<string | ParentNode>} ask
   * @returns {Promise<boolean>} Whether this answer is now shown.
   */
  async load(ask) {
    const turn = this.outdate();
    this.#typed.clear();
    this.element.ariaBusy = "true";
    try {
      const html = await ask();
      if (turn !== this.#turn) return false;
      if (this.alert) withdrawRefusal(this.alert);
      swap(this.element, html, this.#typed);
      return true;
    } catch (error) {
      if (!(error instanceof ApiError && this.alert)) throw error;
      if (turn === this.#turn) showFailure(this.alert, error);
      return false;
    } finally {
      if (turn === this.#turn) this.element.ariaBusy = null;
    }
  }
}

/**
 * @param {string} url
 * @param {RequestInit} [request]
 */
export async function fetchHtml(url, request) {
  return (await send(url, request)).text();
}

/** @param {string} html */
export function parse(html) {
  const template = document.createElement("template");
  template.innerHTML = html;
  return template.content;
}

/**
 * Makes the children of `target` those of `html`. Fields take its values, except the text that is
 * being typed. An open fold stays open, and an element marked `data-whole` stays unless it changed.
 * @param {Element} target
 * @param {string | ParentNode} html
 * @param {Set<EventTarget | null>} [typed] Other fields that keep their values.
 */
export function swap(target, html, typed = new Set()) {
  const plots = findAll(".js-plotly-plot", HTMLElement, target);
  const notes = fieldsOf(target)
    .filter((field) => field === document.activeElement || typed.has(field))
    .map((field) => noteField(field, typed.has(field)));
  mergeChildren(target, typeof html === "string" ? parse(html) : html);
  for (const restore of notes) restore(fieldsOf(target));
  for (const plot of plots) if (!plot.isConnected) Plotly.purge(plot);
}

/** @typedef {HTMLInputElement | HTMLSelectElement} Field */

/** @param {Element} target */
function fieldsOf(target) {
  return /** @type {Field[]} */ ([...target.querySelectorAll("input, select")]);
}

/**
 * @param {Field} field
 * @param {boolean} isTyped
 * @returns {(fields: Field[]) => void} Gives its state to the one of `fields` that it has become.
 */
function noteField(field, isTyped) {
  const { value } = field;
  const { checked, selectionStart, selectionEnd } = /** @type {HTMLInputElement} */ (field);
  const isFocused = field === document.activeElement;
  const { top } = field.getBoundingClientRect();
  return (fields) => {
    const namesakes = fields.filter((one) => isSameField(one, field));
    const heir = field.isConnected ? field : namesakes.length === 1 && namesakes[0];
    if (!heir) return;
    if ((isTyped || isText(heir)) && heir.value !== value) heir.value = value;
    if (isTyped && heir instanceof HTMLInputElement) heir.checked = checked;
    if (!isFocused) return;
    if (heir !== field) {
      heir.focus({ preventScroll: true });
      if (heir instanceof HTMLInputElement && selectionStart !== null) {
        heir.setSelectionRange(selectionStart, selectionEnd);
      }
    }
    // Messages come and go above the field that is being filled in.
    scrollBy(0, heir.getBoundingClientRect().top - top);
  };
}

/**
 * @param {Element} one
 * @param {Element} other
 */
function isSameField(one, other) {
  const marks = ["id", "name", "type", "data-key"];
  return marks.every((mark) => one.getAttribute(mark) === other.getAttribute(mark));
}

/** @param {Element} element */
function isText(element) {
  return element.matches("input:not([type=checkbox], [type=radio])");
}

/**
 * Children are matched by position.
 * @param {Element} target
 * @param {ParentNode} source
 */
function mergeChildren(target, source) {
  const fresh = [...source.childNodes];
  for (const surplus of [...target.childNodes].slice(fresh.length)) surplus.remove();
  for (const [index, node] of fresh.entries()) {
    const old = target.childNodes[index];
    if (!old) target.append(node);
    else if (old.nodeName !== node.nodeName) old.replaceWith(node);
    else if (old instanceof Element && node instanceof Element) merge(old, node);
    else if (old.nodeValue !== node.nodeValue) old.nodeValue = node.nodeValue;
  }
}

/**
 * @param {Element} target
 * @param {Element} source
 */
function merge(target, source) {
  const isWhole = source.hasAttribute("data-whole");
  if (isWhole && sources.get(target) === source.innerHTML) return;
  if (isWhole) sources.set(source, source.innerHTML);
  const isOtherField = source.matches("input, select") && !isSameField(target, source);
  if (isWhole || isOtherField || source.matches(REPLACED) || target.matches(REPLACED)) {
    target.replaceWith(source);
    return;
  }
  for (const name of target.getAttributeNames()) {
    if (!source.hasAttribute(name) && name !== "open") target.removeAttribute(name);
  }
  for (const { name, value } of source.attributes) {
    if (target.getAttribute(name) !== value) target.setAttribute(name, value);
  }
  const chosen = source instanceof HTMLSelectElement ? source.value : "";
  mergeChildren(target, source);
  if (target instanceof HTMLSelectElement && target.value !== chosen) target.value = chosen;
  if (target instanceof HTMLInputElement) {
    target.checked = target.defaultChecked;
    if (isText(target) && target !== document.activeElement) target.value = target.defaultValue;
  }
}
