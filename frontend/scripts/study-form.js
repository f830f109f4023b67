/** Starts a study and goes to its page. The server judges the values. */

import { attempt, call, leaveFor } from "./api.js";
import { data, find } from "./dom.js";
import { rememberForm } from "./form-memory.js";
import { optionFields, readOptions } from "./option-fields.js";
import { countVariants, describeRuns, repeatsIn } from "./run-count.js";

const form = find("#study-form", HTMLFormElement);
const compared = find("#compared", HTMLElement);
const repetition = find("#repetition", HTMLElement);

function systems() {
  return new FormData(form).getAll("systems");
}

function readStudy() {
  const fit = readOptions(find("#shared", HTMLElement));
  /** @type {Record<string, unknown[]>} */
  const compare = {};
  for (const [name, values] of Object.entries(readOptions(compared))) {
    if (values.length > 1) compare[name] = values;
    else if (values.length) fit[name] = values[0];
  }
  // Some options need a population optimizer to belong to.
  const isNeeded = data(form, "notForAuto")
    .split(",")
    .some((name) => name in fit);
  if (compare.optimizer && !fit.preset && isNeeded) {
    fit.optimizer = compare.optimizer.find((name) => name !== "auto");
  }
  return { systems: systems(), compare, fit, ...readOptions(repetition) };
}

function showRunCount() {
  const { runs, text } = describeRuns({
    system: systems().length,
    variant: countVariants(optionFields(compared)),
    repeat: repeatsIn(form),
  });
  const most = Number(data(form, "mostRuns"));
  const excess = runs > most ? `; this server allows ${most}` : "";
  find("#run-count", HTMLElement).textContent = text + excess;
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  attempt(form, async () => {
    const study = await call("POST", "/studies", readStudy());
    await leaveFor(`/studies/${study.id}`);
  });
});

form.addEventListener("input", showRunCount);
showRunCount();
rememberForm(form);
