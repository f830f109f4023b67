/** Starts a fit and goes to its page. */

import { attempt, call, ROOT } from "./api.js";
import { data, find, findAll } from "./dom.js";
import { readOptions, requireWholeLists } from "./fit-options.js";

const form = find("#fit-form", HTMLFormElement);

form.addEventListener("submit", (event) => {
  event.preventDefault();
  attempt(form, async () => {
    const fit = await call("POST", `/systems/${data(form, "system")}/fits`, readOptions(form));
    location.assign(`${ROOT}/fits/${fit.id}`);
  });
});

form.addEventListener("input", () => requireWholeLists(form));

// The browser cannot point at a bad value that is folded away.
form.addEventListener(
  "invalid",
  () => {
    for (const fold of findAll("details", HTMLDetailsElement, form)) fold.open = true;
  },
  { capture: true },
);
