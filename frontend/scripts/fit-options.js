/** Reads the options form. A field's name is its name in the API; an empty field is the default. */

import { data, findAll } from "./dom.js";
import { readConstraints } from "./fit-constraints.js";
import { readControls } from "./fit-search.js";

/**
 * @param {HTMLFormElement} form
 * @returns {Record<string, unknown>}
 */
export function readOptions(form) {
  const options = readNamed(form);
  // Left to the fit, untouched sizes are looked up again and their matches noted in the result.
  const sizes = findAll("#sizes input", HTMLInputElement, form);
  if (sizes.every((size) => size.value === size.defaultValue)) options.r = options.q = undefined;
  return {
    ...options,
    ...readConstraints(form),
    controls: readControls(form),
    blend: readBlend(form),
    miscible: readPairs(form, "miscible"),
    partly_miscible: readPairs(form, "partly_miscible"),
  };
}

/**
 * The numbers of the ticked components.
 * @param {HTMLFormElement} form
 */
export function readBlend(form) {
  return findAll("[name=blend]:checked", HTMLInputElement, form).map(({ value }) => Number(value));
}

/**
 * The bounds are given both or not at all.
 * @param {HTMLFormElement} form
 */
export function requireBothBounds(form) {
  const ends = findAll("[name=bounds]", HTMLInputElement, form);
  for (const end of ends) end.required = ends.some(({ value }) => value !== "");
}

/**
 * Fields that share a name become a list, in which `data-blank` stands in for an empty field.
 * @param {HTMLFormElement} form
 */
function readNamed(form) {
  const fields = findAll("[name]:enabled", HTMLElement, form);
  /** @type {Record<string, unknown>} */
  const options = {};
  for (const name of new Set(fields.map((field) => field.getAttribute("name") ?? ""))) {
    const namesakes = fields.filter((field) => field.getAttribute("name") === name);
    if (namesakes.every((field) => read(field) === null)) continue;
    const values = namesakes.map((field) => read(field) ?? Number(field.dataset.blank));
    options[name] = values.length === 1 && !name.endsWith("_weights") ? values[0] : values;
  }
  return options;
}

/**
 * @param {HTMLFormElement} form
 * @param {string} behaviour
 * @returns {number[][]}
 */
function readPairs(form, behaviour) {
  return findAll("[data-pair]", HTMLSelectElement, form)
    .filter(({ value }) => value === behaviour)
    .map((choice) => JSON.parse(data(choice, "pair")));
}

/** @param {HTMLElement} field */
function read(field) {
  if (field instanceof HTMLSelectElement) return field.value || null;
  if (!(field instanceof HTMLInputElement)) return null;
  if (field.type === "checkbox") return field.checked;
  if (field.value === "") return null;
  return field.type === "number" ? field.valueAsNumber : field.value;
}
