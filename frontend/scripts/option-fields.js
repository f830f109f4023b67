/** Reads and fills the controls of option_fields.html. An empty or hidden one is the default. */

import { ApiError } from "./api.js";
import { data, findAll } from "./dom.js";
import { entriesOf, numberOf, plainNumber } from "./numbers.js";
import { showChosenGroups } from "./view-form.js";

/** @typedef {HTMLInputElement | HTMLSelectElement} Field */

/**
 * @param {ParentNode} within
 * @returns {Field[]}
 */
export function optionFields(within) {
  return [
    ...findAll("[data-kind]", HTMLInputElement, within),
    ...findAll("[data-kind]", HTMLSelectElement, within),
  ];
}

/**
 * Only the shape of a value is read here. The server judges it.
 * @param {ParentNode} within
 */
export function readOptions(within) {
  const fields = optionFields(within).filter((field) => field.matches(":enabled"));
  /** @type {Record<string, any>} */
  const options = {};
  for (const field of fields) {
    const namesakes = fields.filter(({ name }) => name === field.name);
    const value = read(field, namesakes);
    const [name = "", , control] = field.name.split(".");
    if (value !== undefined)
      options[name] = control ? { ...options[name], [control]: value } : value;
  }
  return options;
}

/**
 * Whatever `options` leave open returns to its default.
 * @param {Field[]} fields
 * @param {Record<string, any>} options
 */
export function fillOptions(fields, options) {
  for (const field of fields) {
    const [name = "", optimizer, control = ""] = field.name.split(".");
    const { kind, unset } = field.dataset;
    let value = options[name];
    if (control) value = optimizer === options.optimizer ? value?.[control] : undefined;
    if (kind === "pair") value = value?.[fields.filter((f) => f.name === name).indexOf(field)];
    if (kind === "named") value = Object.entries(value ?? {}).map((entry) => entry.join("="));
    if (field instanceof HTMLSelectElement) field.value = value ?? data(field, "default");
    else if (kind === "tick") field.checked = value ?? "usuallyOn" in field.dataset;
    else if (kind === "ticks") field.checked = value?.includes(field.value);
    else if (Array.isArray(value)) field.value = value.map((item) => item ?? unset).join(", ");
    else field.value = value ?? "";
  }
}

/**
 * Shows the fields that count, with the chosen optimizer's defaults in them.
 * @param {HTMLFormElement} form
 */
export function followChoices(form) {
  showChosenGroups(form);
  const [chosen] = findAll("[name=optimizer] :checked", HTMLOptionElement, form);
  const usual = JSON.parse(chosen?.dataset.placeholders ?? "{}");
  for (const field of findAll("[data-kind=number]", HTMLInputElement, form)) {
    field.dataset.placeholder ??= field.placeholder;
    field.placeholder = usual[field.name] ?? field.dataset.placeholder;
  }
}

/**
 * @param {Field} field
 * @param {Field[]} namesakes
 */
function read(field, namesakes) {
  const { kind, unset } = field.dataset;
  if (kind === "tick") {
    const isOn = field.matches(":checked");
    return isOn === "usuallyOn" in field.dataset ? undefined : isOn;
  }
  if (kind === "ticks") return namesakes.filter((f) => f.matches(":checked")).map((f) => f.value);
  if (kind === "texts" && field.value === field.dataset.usual) return undefined;
  if (namesakes.every(({ value }) => value.trim() === "")) return undefined;
  switch (kind) {
    case "pair":
    case "numbers":
      return namesakes.map((each) =>
        plainNumber(each.value.trim() || (each.getAttribute("placeholder") ?? "")),
      );
    case "list":
      return entriesOf(field).map((item) => (item.toLowerCase() === unset ? null : item));
    case "pairs":
      return splitItems(field, /\s*to\s*/, "-5 to 20");
    case "named": {
      const entries = splitItems(field, /\s*=\s*/, field.getAttribute("placeholder") ?? "");
      const named = Object.fromEntries(entries);
      if (Object.keys(named).length < entries.length) refuse(field, "a name is given twice");
      return named;
    }
    default:
      return kind === "number" || kind === "control" ? numberOf(field) : field.value;
  }
}

/**
 * @param {Field} field
 * @param {RegExp} separator
 * @param {string} example
 */
function splitItems(field, separator, example) {
  return entriesOf(field).map((item) => {
    const parts = item.split(separator);
    if (parts.length !== 2) refuse(field, `write “${item}” as in ${example}`);
    return parts;
  });
}

/**
 * @param {Field} field
 * @param {string} cause
 */
function refuse(field, cause) {
  throw new ApiError(`${cause}.`, 0, field);
}
