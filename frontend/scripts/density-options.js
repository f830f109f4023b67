/** The model and its options on the density form. */

import { keep, session } from "./density-session.js";
import { find, findAll } from "./dom.js";
import { showChosenGroups } from "./view-form.js";

export const form = find("#options", HTMLFormElement);

const fields = [
  ...findAll("input", HTMLInputElement, form),
  ...findAll("select", HTMLSelectElement, form),
];

/** @param {HTMLInputElement | HTMLSelectElement} field */
function contentOf(field) {
  return field instanceof HTMLInputElement && field.type === "checkbox"
    ? field.checked
    : field.value;
}

/** An empty or hidden field is left to its default. */
export function readOptions() {
  /** @type {Record<string, any>} */
  const options = { controls: {} };
  for (const field of fields.filter((each) => each.matches(":enabled") && contentOf(each) !== "")) {
    const value = field.type === "number" ? +field.value : contentOf(field);
    const [name = "", , control] = field.name.split(".");
    if (control) options.controls[control] = value;
    else options[name] = value;
  }
  return options;
}

for (const field of fields) {
  const kept = session.options.get(field.name);
  if (typeof kept === "string") field.value = kept;
  else if (kept !== undefined && field instanceof HTMLInputElement) field.checked = kept;
  field.addEventListener("input", () => {
    session.options.set(field.name, contentOf(field));
    keep();
    showChosenGroups(form);
  });
  // The browser cannot point at a bad value that is folded away.
  field.addEventListener("invalid", () => field.closest("details")?.setAttribute("open", ""));
}
showChosenGroups(form);
