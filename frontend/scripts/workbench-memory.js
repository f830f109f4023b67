/** Keeps the workbench in the browser's history entry, so that a reload or Back loses nothing. */

import { find, findAll } from "./dom.js";
import { form, texts } from "./workbench-fields.js";

const parameterFields = find("#parameter-fields", HTMLElement);

export function remember() {
  try {
    history.replaceState({ texts: texts(), parameters: parameterFields.innerHTML }, "");
  } catch (error) {
    // Browsers limit how often the entry may change. The next change is kept with this one.
    if (!(error instanceof DOMException)) throw error;
  }
}

export function recall() {
  const kept = history.state;
  if (!kept?.texts) return;
  // The fields of another model may have been taken in.
  parameterFields.innerHTML = kept.parameters;
  for (const control of findAll("[name]", HTMLElement, form)) {
    const text = kept.texts[control.getAttribute("name") ?? ""];
    if (control instanceof HTMLInputElement && ["checkbox", "radio"].includes(control.type)) {
      control.checked = control.value === text;
    } else if (text !== undefined && "value" in control) {
      control.value = text;
    }
  }
}
