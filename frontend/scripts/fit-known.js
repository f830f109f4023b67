/** The rows of the fit form that give a known γ∞, solubility or azeotrope. */

import { data, find, findAll } from "./dom.js";
import { fieldsIn } from "./fields.js";
import { watchRows } from "./fit-constraints.js";
import { numberOf } from "./numbers.js";

/** @param {HTMLFormElement} form */
export function watchKnown(form) {
  const rows = find("#known", HTMLElement, form);
  for (const add of findAll("[data-adds]", HTMLButtonElement, form)) {
    watchRows(add, rows, () => blankRow(form, data(add, "adds")));
  }
}

/**
 * After the components have changed. One that is gone must be chosen anew.
 * @param {HTMLFormElement} form
 */
export function renewKnownChoices(form) {
  for (const row of findAll("#known > *", HTMLElement, form)) {
    const fresh = findAll("select", HTMLSelectElement, blankRow(form, data(row, "option")));
    for (const old of findAll("select", HTMLSelectElement, row)) {
      const { value } = old;
      old.replaceChildren(...(fresh.shift()?.children ?? []));
      old.value = value;
    }
  }
}

/** @param {HTMLFormElement} form */
export function readKnown(form) {
  /** @type {Record<string, (string | number)[][]>} */
  const known = {};
  for (const row of findAll("#known > *", HTMLElement, form)) {
    const names = findAll("select", HTMLSelectElement, row).map(({ value }) => value);
    const numbers = findAll("input", HTMLInputElement, row).map(numberOf);
    const option = data(row, "option");
    for (const [k, field] of fieldsIn(row).entries()) {
      field.dataset.place = `${option}.${known[option]?.length ?? 0}.${k}`;
    }
    known[option] = [...(known[option] ?? []), [...names, ...numbers]];
  }
  return known;
}

/**
 * @param {HTMLFormElement} form
 * @param {string} option
 */
function blankRow(form, option) {
  const template = find(`template#${option}`, HTMLTemplateElement, form);
  return find(".known", HTMLElement, document.importNode(template.content, true));
}
