/** Keeps the fit form's fields in step with the model and the blend, losing nothing typed. */

import { ApiError, ROOT } from "./api.js";
import { data, find, findAll } from "./dom.js";
import { renewParameterChoices } from "./fit-constraints.js";
import { renewKnownChoices } from "./fit-known.js";
import { numberOf } from "./numbers.js";
import { parse, swap } from "./swap.js";

/** What the user entered, by `data-key`. @type {Map<string, string>} */
const entered = new Map();
/** The page came with the fields for this query. */
let shownQuery = queryOf(find("#fit-form", HTMLFormElement), ":is([checked], [selected])");

/**
 * The numbers of the ticked components.
 * @param {HTMLFormElement} form
 */
export function readBlend(form) {
  return findAll("[name=blend]:checked", HTMLInputElement, form).map(numberOf);
}

/** @param {HTMLInputElement | HTMLSelectElement} field */
export function isUsual(field) {
  return field.value === (field.dataset.usual ?? "");
}

/**
 * The server knows the components of a blend, and their r and q.
 * @param {HTMLFormElement} form
 * @returns {Promise<void>}
 */
export async function refreshFields(form) {
  const query = queryOf(form);
  if (query === shownQuery) return;
  const status = find("[role=status]", HTMLElement, form);
  status.textContent = "Looking up the components…";
  const response = await fetch(`${ROOT}/systems/${data(form, "system")}?${query}`).catch(
    () => null,
  );
  const text = await response?.text();
  status.textContent = "";
  if (!text || !response?.ok) throw new ApiError("The components could not be looked up.", 0);
  if (query !== queryOf(form) || query === shownQuery) return refreshFields(form);

  const page = parse(text);
  for (const field of keyedFields(form)) {
    if (isUsual(field)) entered.delete(data(field, "key"));
    else entered.set(data(field, "key"), field.value);
  }
  for (const group of findAll("[data-refresh]", HTMLElement, form)) {
    swap(group, find(`#${group.id}`, HTMLElement, page));
  }
  for (const field of keyedFields(form)) {
    field.value = entered.get(data(field, "key")) ?? field.value;
  }
  renewParameterChoices(form);
  renewKnownChoices(form);
  shownQuery = query;
}

/**
 * @param {HTMLFormElement} form
 * @param {string} [chosen] Selects what is ticked and chosen.
 */
function queryOf(form, chosen = ":checked") {
  const blend = findAll(`[name=blend]${chosen}`, HTMLInputElement, form);
  const query = new URLSearchParams(
    blend.length > 1 ? blend.map((box) => ["blend", box.value]) : [],
  );
  const model = find(`[name=model] ${chosen}`, HTMLOptionElement, form).value;
  const withSizes = data(find("#sizes", HTMLElement, form), "when").split(/[=,]/);
  if (withSizes.includes(model)) query.set("model", model);
  return query.toString();
}

/** @param {HTMLFormElement} form */
function keyedFields(form) {
  const selector = "[data-refresh] [data-key]";
  return [
    ...findAll(selector, HTMLInputElement, form),
    ...findAll(selector, HTMLSelectElement, form),
  ];
}
