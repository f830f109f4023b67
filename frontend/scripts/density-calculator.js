/** The calculator on a density fit's page. */

import { find } from "./dom.js";
import { rememberForm } from "./form-memory.js";
import { Region, swap } from "./swap.js";
import { fetchView, queryOf, showChosenGroups } from "./view-form.js";

const form = find("#calculator", HTMLFormElement);
const estimate = new Region(
  find("#estimate", HTMLElement),
  find("[role=alert]", HTMLElement, form),
);

// An answer never stands beside fields other than its own.
form.addEventListener("input", () => {
  estimate.outdate();
  swap(estimate.element, "");
  showChosenGroups(form);
});

form.addEventListener("submit", (event) => {
  event.preventDefault();
  estimate.load(() => fetchView("calculator", queryOf(form)));
});

showChosenGroups(form);
rememberForm(form);
