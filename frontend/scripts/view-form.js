/** Forms whose answer is a piece of the page, and whose fields depend on each other. */

import { data, find, findAll } from "./dom.js";
import { fetchHtml } from "./swap.js";

/**
 * The piece of a result's page, or of its share link's, for the given fields.
 * @param {string} view
 * @param {string} query
 */
export function fetchView(view, query) {
  return fetchHtml(`${location.pathname}?figure=${view}&${query}`);
}

/** @param {HTMLFormElement} form */
export function queryOf(form) {
  const fields = [...new FormData(form)].map(([name, value]) => [name, `${value}`]);
  return new URLSearchParams(fields).toString();
}

/**
 * A group marked `data-when="NAME=A,B"` counts only while the choice NAME is A or B.
 * @param {HTMLFormElement} form
 */
export function showChosenGroups(form) {
  for (const group of findAll("[data-when]", HTMLFieldSetElement, form)) {
    const [name, values = ""] = data(group, "when").split("=");
    const chosen = find(`[name=${name}]`, HTMLSelectElement, form).value;
    group.hidden = group.disabled = !values.split(",").includes(chosen);
  }
}
