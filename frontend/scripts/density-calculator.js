/** The calculator on a density fit's page. */

import { attempt } from "./api.js";
import { find } from "./dom.js";
import { fetchView, queryOf, showChosenGroups } from "./view-form.js";

const form = find("#calculator", HTMLFormElement);
const estimate = find("#estimate", HTMLElement);

// An answer never stands beside fields other than its own.
form.addEventListener("input", () => {
  estimate.replaceChildren();
  showChosenGroups(form);
});

form.addEventListener("submit", (event) => {
  event.preventDefault();
  attempt(form, async () => {
    const query = queryOf(form);
    const html = await fetchView("calculator", query);
    if (query === queryOf(form)) estimate.innerHTML = html;
  });
});

showChosenGroups(form);
