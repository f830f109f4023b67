/** Starts a fit and goes to its page. */

import { ApiError, attempt, call, leaveFor } from "./api.js";
import { data, find, findAll } from "./dom.js";
import { readConstraints, watchConstraints } from "./fit-constraints.js";
import { isUsual, readBlend, refreshFields } from "./fit-fields.js";
import { readKnown, watchKnown } from "./fit-known.js";
import { rememberForm } from "./form-memory.js";
import { watchHeld, withHeld } from "./held-pairs.js";
import { plainNumber } from "./numbers.js";
import { fillOptions, followChoices, optionFields, readOptions } from "./option-fields.js";

const form = find("#fit-form", HTMLFormElement);
const alphaKind = find("[name=alpha-kind]", HTMLSelectElement, form);
const alpha = find("[name=alpha][data-number]", HTMLInputElement, form);

function readFit() {
  const options = readOptions(form);
  // Left to the fit, untouched sizes are looked up again and their matches noted in the result.
  if (findAll("#sizes input", HTMLInputElement, form).every(isUsual))
    options.r = options.q = undefined;
  const aim = find("[name=aim]:checked", HTMLInputElement, form).value;
  // An empty α means its placeholder, which is not this aim's default.
  if (aim === "simulation" && alphaKind.matches(":enabled"))
    options.alpha ??= plainNumber(alpha.placeholder);
  return {
    ...options,
    aim,
    ...readKnown(form),
    ...readConstraints(form),
    blend: readBlend(form),
    miscible: readPairs("miscible"),
    partly_miscible: readPairs("partly_miscible"),
  };
}

/**
 * @param {string} behaviour
 * @returns {number[][]}
 */
function readPairs(behaviour) {
  return findAll("[data-pair]", HTMLSelectElement, form)
    .filter(({ value }) => value === behaviour)
    .map((choice) => JSON.parse(data(choice, "pair")));
}

/** The bounds are given both or not at all. */
function requireBothBounds() {
  const ends = findAll("[name=bounds]", HTMLInputElement, form);
  for (const end of ends) end.required = ends.some(({ value }) => value.trim() !== "");
}

/** Each aim brings its own way with α. */
function usualAlphaKind() {
  return find("[name=aim]:checked", HTMLInputElement, form).value === "simulation" ? "fit" : "one";
}

async function update() {
  alphaKind.dataset.usual = usualAlphaKind();
  followChoices(form);
  requireBothBounds();
  try {
    await refreshFields(form);
  } catch (error) {
    // Pressing Fit tries again, and reports a failure.
    if (!(error instanceof ApiError)) throw error;
  }
}

for (const button of findAll("[data-preset]", HTMLButtonElement, form)) {
  button.addEventListener("click", () => {
    const objective = find("[name=objective]", HTMLSelectElement, form);
    const search = optionFields(find("#search-options", HTMLElement, form));
    const filled = [objective, ...search.filter(({ name }) => name !== "seed")];
    fillOptions(filled, JSON.parse(data(button, "preset")));
    // The objective may be scrolled out of sight.
    find("#preset-note", HTMLElement, form).textContent =
      `Filled in: ${button.textContent}, with the ${objective.value} objective.`;
    update();
  });
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  attempt(form, async () => {
    await refreshFields(form);
    if (!form.reportValidity()) return;
    const system = data(form, "system");
    const options = await withHeld(form, { systems: [system], options: readFit() });
    const fit = await call("POST", `/systems/${system}/fits`, options);
    await leaveFor(`/fits/${fit.id}`);
  });
});

let isAlphaChosen = false;
alphaKind.addEventListener("change", () => {
  isAlphaChosen = true;
});
for (const aim of findAll("[name=aim]", HTMLInputElement, form)) {
  aim.addEventListener("change", () => {
    if (isAlphaChosen || alpha.value !== "" || alphaKind.value === "pairs") return;
    alphaKind.value = usualAlphaKind();
  });
}

watchHeld(form);
watchKnown(form);
watchConstraints(form);
form.addEventListener("input", requireBothBounds);
form.addEventListener("change", update);
update();
rememberForm(form, () => refreshFields(form));
