/** Keeps the fit form's fields in step with the model and the blend, losing nothing typed. */

import { ApiError } from "./api.js";
import { data, find, findAll } from "./dom.js";
import { renewParameterChoices } from "./fit-constraints.js";
import { readBlend } from "./fit-options.js";

/** What the user entered, by `data-key`. @type {Map<string, string>} */
const entered = new Map();
let shownQuery = "";

/** @param {HTMLFormElement} form */
export function showRelevantFields(form) {
  for (const group of findAll("[data-when]", HTMLFieldSetElement, form)) {
    const [id, value] = data(group, "when").split("=");
    group.hidden = group.disabled = find(`#${id}`, HTMLSelectElement, form).value !== value;
  }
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
  const response = await fetch(`${location.pathname}?${query}`).catch(() => null);
  const text = await response?.text();
  status.textContent = "";
  if (!text || !response?.ok) throw new ApiError("The components could not be looked up.", 0);
  if (query !== queryOf(form) || query === shownQuery) return refreshFields(form);

  const page = new DOMParser().parseFromString(text, "text/html");
  for (const field of keyedFields(form)) {
    const untouched = field.value === (field.getAttribute("value") ?? "");
    if (untouched) entered.delete(data(field, "key"));
    else entered.set(data(field, "key"), field.value);
  }
  for (const group of findAll("[data-refresh]", HTMLElement, form)) {
    group.replaceChildren(...find(`#${group.id}`, HTMLElement, page).childNodes);
  }
  for (const field of keyedFields(form)) {
    field.value = entered.get(data(field, "key")) ?? field.value;
  }
  renewParameterChoices(form);
  shownQuery = query;
}

/** @param {HTMLFormElement} form */
function queryOf(form) {
  const blend = readBlend(form);
  const query = new URLSearchParams(blend.length > 1 ? blend.map((k) => ["blend", `${k}`]) : []);
  if (find("#model", HTMLSelectElement, form).value === "uniquac") query.set("model", "uniquac");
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
