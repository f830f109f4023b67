/** Gives the access password, then shows the page that was asked for. */

import { attempt, call } from "./api.js";
import { find } from "./dom.js";

const form = find("#password", HTMLFormElement);

form.addEventListener("submit", (event) => {
  event.preventDefault();
  attempt(form, async () => {
    await call("POST", "/access", { password: find("input", HTMLInputElement, form).value });
    location.reload();
  });
});
