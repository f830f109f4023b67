/** Compares solvents. The last comparison is asked for again after Back or a reload. */

import { attempt, ROOT, sendWhenReady } from "./api.js";
import { find } from "./dom.js";
import { offerFiles } from "./figure-views.js";
import { rememberForm } from "./form-memory.js";
import { keepInHistory, recalled } from "./history-entry.js";
import { watchPlots } from "./plots.js";
import { swap } from "./swap.js";
import { queryOf } from "./view-form.js";

const form = find("#solvents-form", HTMLFormElement);
const comparison = find("#comparison", HTMLElement);
const waiting = find("#waiting-for", HTMLElement);

/** @param {string} query */
async function compare(query) {
  keepInHistory({ solvents: undefined });
  swap(comparison, "");
  waiting.textContent = "Calculating…";
  try {
    const response = await sendWhenReady(`${ROOT}/solvents/comparison?${query}`, waiting);
    swap(comparison, await response.text());
  } finally {
    waiting.textContent = "";
  }
  keepInHistory({ solvents: query });
  watchPlots(comparison);
  offerFiles(comparison);
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  attempt(form, async () => {
    await compare(queryOf(form));
    find("#side-by-side", HTMLElement).focus();
  });
});

rememberForm(form);
const first = recalled("solvents") ?? (new FormData(form).has("systems") && queryOf(form));
if (first) attempt(form, () => compare(first));
