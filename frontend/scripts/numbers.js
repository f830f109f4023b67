/**
 * Every field marked `data-number`. The browser knows only the plain spelling of a number, such as
 * -1200.5. Any other text goes to the server's parser, and is replaced by what it was read as.
 */

import { ApiError, ROOT, send } from "./api.js";
import { data, findAll } from "./dom.js";
import { isNoted, leadTo, showNote } from "./field-note.js";
import { fill, fullLabelOf } from "./fields.js";

/**
 * @typedef {HTMLInputElement | HTMLTextAreaElement} Field
 * @typedef {import("./field-note.js").Doubt} Doubt
 */

const PLAIN = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const WORD = /^[a-z_]\w*$/i;

/** Forms that are being submitted again. @type {WeakSet<HTMLFormElement>} */
const settled = new WeakSet();

/**
 * NaN unless the text is a plain number, as it is in every field once its form is submitted.
 * @param {string} text
 */
export function plainNumber(text) {
  return PLAIN.test(text.trim()) && Number.isFinite(Number(text)) ? Number(text) : NaN;
}

/** @param {{value: string}} field */
export function numberOf(field) {
  return plainNumber(field.value);
}

/** @param {{value: string}} field */
export function entriesOf(field) {
  return field.value
    .split(/;|,(?!\d)/)
    .map((entry) => entry.trim())
    .filter(Boolean);
}

/** @param {Field} field */
function isPlain(field) {
  const [kind, text] = [data(field, "number"), field.value.trim()];
  if (kind === "table") return !text.includes(",");
  if (kind.endsWith("list")) {
    const parts = entriesOf(field).flatMap((entry) => entry.split(/\s+to\s+|\s*=\s*/));
    return parts.every((part) => PLAIN.test(part) || WORD.test(part));
  }
  // Such a field also takes a word or a formula, which its page judges.
  const isText = "orText" in field.dataset && /^[[(\p{L}]/u.test(text);
  return !text || isText || !Number.isNaN(plainNumber(text));
}

/**
 * What the page came with is not the user's to correct.
 * @param {Field} field
 * @returns {Doubt | undefined}
 */
function outOfRange(field) {
  const { number: kind, min, max } = field.dataset;
  const value = numberOf(field);
  if (Number.isNaN(value) || field.value === field.defaultValue) return undefined;
  if (kind === "whole" && !Number.isInteger(value)) return { problem: "Give a whole number." };
  if (min && value < plainNumber(min)) return { problem: `Give at least ${min}.` };
  if (max && value > plainNumber(max)) return { problem: `Give at most ${max}.` };
  return undefined;
}

/**
 * @param {Field} field
 * @returns {Promise<Doubt | undefined>}
 */
async function read(field) {
  if (isPlain(field)) return outOfRange(field);
  const text = field.value;
  const label = field.dataset.unit
    ? `${fullLabelOf(field)} / ${field.dataset.unit}`
    : fullLabelOf(field);
  const body = JSON.stringify({ kind: data(field, "number"), text, label });
  const request = { method: "POST", headers: { "Content-Type": "application/json" }, body };
  let reading;
  try {
    reading = await (await send(`${ROOT}/numbers`, request)).json();
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    return { problem: error.message };
  }
  if (field.value !== text) return read(field);
  if (reading.text === null) return reading;
  fill(field, reading.text);
  return outOfRange(field);
}

/** @param {ParentNode} within */
function fieldsOf(within) {
  const selector = "[data-number]:enabled:not(.tool[hidden] *)";
  return [
    ...findAll(selector, HTMLInputElement, within),
    ...findAll(selector, HTMLTextAreaElement, within),
  ];
}

/**
 * Makes every number plain, or else leads the user to the first that is in doubt.
 * @param {ParentNode} within
 */
export async function settleNumbers(within) {
  for (const field of fieldsOf(within)) {
    const doubt = await read(field);
    if (!doubt) continue;
    leadTo(field, doubt);
    return false;
  }
  return true;
}

/** @param {Event} event */
function fieldOf({ target }) {
  const isField = target instanceof HTMLInputElement || target instanceof HTMLTextAreaElement;
  return isField && target.dataset.number ? target : undefined;
}

/** @param {Field | undefined} field */
async function review(field) {
  const doubt = field && (await read(field));
  if (field && doubt) showNote(field, doubt);
}

/** No form is submitted with a number in doubt. */
export function watchNumbers() {
  document.addEventListener("change", (event) => review(fieldOf(event)));
  document.addEventListener("focusin", (event) => {
    const field = fieldOf(event);
    if (field?.ariaInvalid && !isNoted(field)) review(field);
  });
  document.addEventListener("input", (event) => {
    const field = fieldOf(event);
    // A pasted table is complete, and its page answers at once.
    if (event instanceof InputEvent && event.inputType === "insertFromPaste") review(field);
  });

  const beforeTheForm = { capture: true };
  document.addEventListener(
    "submit",
    async (event) => {
      const form = event.target;
      if (!(form instanceof HTMLFormElement) || settled.delete(form)) return;
      if (fieldsOf(form).every((field) => isPlain(field) && !outOfRange(field))) return;
      event.preventDefault();
      event.stopPropagation();
      if (!(await settleNumbers(form))) return;
      // A form cannot be submitted again while its first event is still being dispatched.
      setTimeout(() => {
        settled.add(form);
        form.requestSubmit();
        settled.delete(form);
      });
    },
    beforeTheForm,
  );
}
