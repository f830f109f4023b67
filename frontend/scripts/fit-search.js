/** The search options of the fit form: each optimizer's own fields, and the papers' presets. */

import { data, find, findAll } from "./dom.js";

/**
 * Shows the chosen optimizer's defaults, and the start and finish unless it has none.
 * @param {HTMLFormElement} form
 */
export function followOptimizer(form) {
  const chosen = find("#optimizer option:checked", HTMLOptionElement, form);
  for (const name of ["population", "iterations", "stagnation"]) {
    find(`[name=${name}]`, HTMLInputElement, form).placeholder = data(chosen, name);
  }
  const stages = find("#stages", HTMLFieldSetElement, form);
  stages.hidden = stages.disabled = chosen.value === "auto";
}

/** @param {HTMLFormElement} form */
export function readControls(form) {
  const filled = findAll("[data-control]:enabled", HTMLInputElement, form).filter((f) => f.value);
  return Object.fromEntries(filled.map((field) => [data(field, "control"), field.valueAsNumber]));
}

/** @param {HTMLFormElement} form */
export function watchPresets(form) {
  for (const button of findAll("[data-preset]", HTMLButtonElement, form)) {
    button.addEventListener("click", () => {
      fill(form, JSON.parse(data(button, "preset")));
      // The objective may be scrolled out of sight.
      const objective = find("[name=objective]", HTMLSelectElement, form).value;
      find("#preset-note", HTMLElement, form).textContent =
        `Filled in: ${button.textContent}, with the ${objective} objective.`;
      for (const type of ["input", "change"]) form.dispatchEvent(new Event(type));
    });
  }
}

/**
 * Whatever the preset leaves open returns to its default, except the seed.
 * @param {HTMLFormElement} form
 * @param {Record<string, any>} preset
 */
function fill(form, preset) {
  const choices = "#search-options select, [name=objective]";
  for (const choice of findAll(choices, HTMLSelectElement, form)) {
    choice.value = preset[choice.name] ?? choice.options[0]?.value;
  }
  for (const field of findAll("#search-options input:not([name=seed])", HTMLInputElement, form)) {
    if (field.type === "checkbox") field.checked = preset[field.name] ?? false;
    else if (field.name !== "bounds") field.value = preset[field.name] ?? "";
  }
  for (const [k, end] of findAll("[name=bounds]", HTMLInputElement, form).entries()) {
    end.value = preset.bounds?.[k] ?? "";
  }
  for (const [name, value] of Object.entries(preset.controls ?? {})) {
    const selector = `[data-when="optimizer=${preset.optimizer}"] [data-control="${name}"]`;
    find(selector, HTMLInputElement, form).value = `${value}`;
  }
}
