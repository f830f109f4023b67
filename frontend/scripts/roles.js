/** Saves which of a system's components is the solute, the carrier and the solvent. */

import { attempt, call } from "./api.js";
import { data, find, findAll, keepApart } from "./dom.js";

const form = find("#roles form", HTMLFormElement);
const roles = findAll("select", HTMLSelectElement, form);

keepApart(roles);
form.addEventListener("submit", (event) => {
  event.preventDefault();
  attempt(form, async () => {
    const chosen = Object.fromEntries(roles.map((role) => [role.name, role.value]));
    await call("PATCH", data(form, "path"), { roles: chosen });
    location.reload();
  });
});

if (location.hash === "#roles") find("#roles", HTMLDetailsElement).open = true;
