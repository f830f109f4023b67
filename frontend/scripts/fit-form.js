/** Starts a fit and goes to its page. */

import { ApiError, attempt, call, ROOT } from "./api.js";
import { data, find, findAll } from "./dom.js";
import { watchConstraints } from "./fit-constraints.js";
import { refreshFields, showRelevantFields } from "./fit-fields.js";
import { readOptions, requireBothBounds } from "./fit-options.js";
import { followOptimizer, watchPresets } from "./fit-search.js";

const form = find("#fit-form", HTMLFormElement);

async function followChoices() {
  showRelevantFields(form);
  followOptimizer(form);
  try {
    await refreshFields(form);
  } catch (error) {
    // Pressing Fit tries again, and reports a failure.
    if (!(error instanceof ApiError)) throw error;
  }
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  attempt(form, async () => {
    await refreshFields(form);
    if (!form.reportValidity()) return;
    const fit = await call("POST", `/systems/${data(form, "system")}/fits`, readOptions(form));
    location.assign(`${ROOT}/fits/${fit.id}`);
  });
});

watchConstraints(form);
watchPresets(form);
form.addEventListener("input", () => requireBothBounds(form));
form.addEventListener("change", followChoices);
// Going back in history restores the choices without a change event.
window.addEventListener("pageshow", followChoices);

// The browser cannot point at a bad value that is folded away.
form.addEventListener(
  "invalid",
  ({ target }) => {
    for (const fold of findAll("details", HTMLDetailsElement, form)) {
      if (target instanceof Node && fold.contains(target)) fold.open = true;
    }
  },
  { capture: true },
);
