/** A form survives Back and reload whole, or starts clean. */

import { attempt } from "./api.js";
import { findAll } from "./dom.js";
import { afterChanges, contentOf, fieldsIn, fill, isTick, labelOf, wordsOf } from "./fields.js";
import { keepInHistory, recalled } from "./history-entry.js";

/**
 * @typedef {object} Memory
 * @property {Record<string, string | boolean>} contents By the key of each field.
 * @property {string[]} rows The HTML of each `data-rows` element.
 * @property {string[]} folds The headings of those that are open.
 */

/**
 * Browsers restore fields by their position, which puts a value into another field once a script has
 * added one. The radios of a switch are fixed, and may be restored.
 */
export function forbidRestoring() {
  const forbid = () => {
    const loose = ":is(input, select, textarea):not(form *, .switch *)";
    for (const each of document.querySelectorAll(`:is(form, ${loose}):not([autocomplete])`)) {
      each.setAttribute("autocomplete", "off");
    }
  };
  forbid();
  document.addEventListener("input", forbid, { capture: true });
}

/**
 * Call it once the form's own listeners are in place. A field is known by its `data-key`, name, id
 * or label. Rows that a script adds belong in an element marked `data-rows`.
 * @param {HTMLFormElement} form
 * @param {() => Promise<void>} [settle] Fetches the fields that depend on others.
 */
export async function rememberForm(form, settle) {
  const name = `form ${form.getAttribute("id")}`;
  /** @type {Memory | undefined} */
  const memory = recalled(name);
  let last = JSON.stringify(memoryOf(form));
  if (memory) {
    for (const [k, rows] of rowsOf(form).entries()) rows.innerHTML = memory.rows[k] ?? "";
    for (const fold of foldsOf(form)) fold.open = memory.folds.includes(headingOf(fold));
    restore(form, memory);
    if (settle) {
      form.inert = true;
      await attempt(form, settle);
      form.inert = false;
      restore(form, memory);
    }
    last = "";
  }
  const keep = () => {
    const now = memoryOf(form);
    if (JSON.stringify(now) === last) return;
    last = JSON.stringify(now);
    keepInHistory({ [name]: now });
  };
  afterChanges(form, keep);
  form.addEventListener("submit", keep, { capture: true });
  addEventListener("beforeunload", keep);
}

/**
 * For a form that has done its job, before the page is loaded again.
 * @param {HTMLFormElement} form
 */
export function clearForm(form) {
  form.reset();
  keepInHistory({ [`form ${form.getAttribute("id")}`]: undefined });
}

/** @param {HTMLFormElement} form */
const rowsOf = (form) => findAll("[data-rows]", HTMLElement, form);

/** @param {HTMLDetailsElement} fold */
const headingOf = (fold) => wordsOf(fold.querySelector("summary"));

/** @param {HTMLFormElement} form */
function foldsOf(form) {
  const around = form.closest("details");
  return [...(around ? [around] : []), ...findAll("details", HTMLDetailsElement, form)];
}

/** @param {HTMLFormElement} form */
function keyedFields(form) {
  /** @type {Map<string, number>} */
  const counts = new Map();
  // A paged list keeps its own ticks.
  const fields = fieldsIn(form).filter((field) => !field.closest("[data-list]"));
  return fields.map((field) => {
    const own = field.dataset.key ?? (field.name || field.id || labelOf(field));
    const key = isTick(field) ? `${own}=${field.value}` : own;
    counts.set(key, (counts.get(key) ?? 0) + 1);
    return { field, key: `${key} ${counts.get(key)}` };
  });
}

/**
 * @param {HTMLFormElement} form
 * @returns {Memory}
 */
function memoryOf(form) {
  const open = foldsOf(form).filter((fold) => fold.open);
  return {
    contents: Object.fromEntries(keyedFields(form).map((f) => [f.key, contentOf(f.field)])),
    rows: rowsOf(form).map((rows) => rows.innerHTML),
    folds: open.map(headingOf),
  };
}

/**
 * @param {HTMLFormElement} form
 * @param {Memory} memory
 */
function restore(form, { contents }) {
  for (const { field, key } of keyedFields(form)) {
    // A box that has been added since, as for a new system, is not one that the user ticked.
    const content = contents[key] ?? (field.type === "checkbox" ? false : undefined);
    if (content !== undefined && (content || field.type !== "radio")) fill(field, content);
  }
}
