/** Any form's fields: finding, naming and filling them as the user sees them. */

import { findAll } from "./dom.js";

/** @typedef {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} Field */

const UNFILLED = "[type=hidden], [type=file], [type=password], [readonly]";

/**
 * @param {ParentNode} within
 * @returns {Field[]}
 */
export function fieldsIn(within) {
  return [...within.querySelectorAll(`:is(input, select, textarea):not(${UNFILLED})`)].map(
    (field) => /** @type {Field} */ (field),
  );
}

/**
 * @param {Field} field
 * @returns {field is HTMLInputElement & {type: "checkbox" | "radio"}}
 */
export function isTick(field) {
  return field.type === "checkbox" || field.type === "radio";
}

/** @param {Field} field */
export function contentOf(field) {
  return isTick(field) ? field.checked : field.value;
}

/**
 * As the user would, so that the page's script follows. A choice that is not offered is passed over.
 * @param {Field} field
 * @param {string | boolean} content
 */
export function fill(field, content) {
  const choices = field instanceof HTMLSelectElement && [...field.options];
  if (choices && !choices.some(({ value }) => value === content)) return;
  if (contentOf(field) === content) return;
  if (isTick(field)) field.checked = Boolean(content);
  else field.value = String(content);
  for (const type of ["input", "change"]) field.dispatchEvent(new Event(type, { bubbles: true }));
}

/**
 * Without its fields and its hints.
 * @param {Element | null | undefined} element
 */
export function wordsOf(element) {
  const copy = element?.cloneNode(true);
  if (!(copy instanceof Element)) return "";
  for (const part of copy.querySelectorAll("select, textarea, .muted")) part.remove();
  return (copy.textContent ?? "").replaceAll(/\s+/g, " ").trim();
}

/** @param {Field} field */
export function labelOf(field) {
  return field.getAttribute("aria-label") ?? wordsOf(field.labels?.[0]);
}

/**
 * What tells a field from others with its label: the choices in its row, or its group's heading.
 * @param {Field} field
 */
export function contextOf(field) {
  const row = field.closest("[data-rows] > *");
  const choices = row ? findAll("select", HTMLSelectElement, row) : [];
  if (choices.length) return choices.map((choice) => wordsOf(choice.selectedOptions[0])).join(", ");
  const group = field.closest("fieldset:is([aria-label], :has(> legend))");
  const heading = group?.getAttribute("aria-label") ?? wordsOf(group?.querySelector("legend"));
  return labelOf(field).includes(heading) ? "" : heading;
}

/** @param {Field} field */
export function fullLabelOf(field) {
  return [contextOf(field), labelOf(field)].filter(Boolean).join(", ");
}

/**
 * Calls `follow` once the page's scripts have answered any change to the form.
 * @param {HTMLElement} form
 * @param {() => void} follow
 */
export function afterChanges(form, follow) {
  let timer = 0;
  const soon = () => {
    clearTimeout(timer);
    timer = window.setTimeout(follow);
  };
  for (const type of ["input", "change", "click", "toggle"]) {
    form.addEventListener(type, soon, { capture: true });
  }
  const changes = { childList: true, subtree: true, attributeFilter: ["disabled"] };
  new MutationObserver(soon).observe(form, changes);
}
