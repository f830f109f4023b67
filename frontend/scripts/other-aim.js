/** Starts a result's counterpart with the other aim. */

import { attempt, call, leaveFor } from "./api.js";
import { data, find, findAll } from "./dom.js";

const offer = find("#other-aim", HTMLElement);
for (const button of findAll("button", HTMLButtonElement, offer)) {
  button.addEventListener("click", () =>
    attempt(offer, async () => {
      const options = JSON.parse(data(button, "options"));
      const fit = await call("POST", `/systems/${data(button, "system")}/fits`, options);
      await leaveFor(`/fits/${fit.id}`);
    }),
  );
}
