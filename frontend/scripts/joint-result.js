/** The owner's buttons on a joint result: the workbench for one set, and a run with estimates. */

import { attempt, call, leaveFor, ROOT, send } from "./api.js";
import { data, find, findAll } from "./dom.js";

for (const card of findAll("section:has([data-workbench])", HTMLElement)) {
  const button = find("[data-workbench]", HTMLButtonElement, card);
  button.addEventListener("click", () =>
    attempt(card, async () => {
      const answer = await send(ROOT + data(button, "workbench"), { method: "POST" });
      await leaveFor(`/fits/${(await answer.json()).id}/workbench`);
    }),
  );
}

for (const offer of findAll("#estimate", HTMLElement)) {
  const button = find("button", HTMLButtonElement, offer);
  button.addEventListener("click", () =>
    attempt(offer, async () => {
      const fit = await call("POST", "/joint-fits", JSON.parse(data(button, "request")));
      await leaveFor(`/joint-fits/${fit.id}`);
    }),
  );
}
