/** Reads the options form. A field's name is its name in the API; an empty field is the default. */

import { findAll } from "./dom.js";

/**
 * Fields that share a name, such as the two bounds, become a list.
 * @param {HTMLFormElement} form
 * @returns {Record<string, unknown>}
 */
export function readOptions(form) {
  /** @type {Map<string, unknown[]>} */
  const values = new Map();
  for (const field of findAll("[name]", HTMLElement, form)) {
    const name = field.getAttribute("name") ?? "";
    values.set(name, [...(values.get(name) ?? []), read(field)]);
  }
  return Object.fromEntries(
    [...values]
      .filter(([, list]) => list.some((value) => value !== null))
      .map(([name, list]) => [name, list.length === 1 ? list[0] : list]),
  );
}

/**
 * A list is given whole or not at all, so one filled field makes its namesakes required.
 * @param {HTMLFormElement} form
 */
export function requireWholeLists(form) {
  const fields = findAll("input[type=number]", HTMLInputElement, form);
  for (const field of fields) {
    field.required = fields.some(({ name, value }) => name === field.name && value !== "");
  }
}

/** @param {HTMLElement} field */
function read(field) {
  if (field instanceof HTMLSelectElement) return field.value || null;
  if (!(field instanceof HTMLInputElement)) return null;
  if (field.type === "checkbox") return field.checked;
  if (field.value === "") return null;
  return field.type === "number" ? field.valueAsNumber : field.value;
}
