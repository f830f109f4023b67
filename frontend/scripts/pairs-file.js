/** The page that assembles a file. Its address holds every choice. */

import { attempt, call } from "./api.js";
import { data, find, findAll } from "./dom.js";

const form = find("#assembly", HTMLFormElement);
const PAUSE_MS = 500;

// A download must not be for other components than the form shows.
form.addEventListener("input", ({ target }) => {
  if (target instanceof HTMLSelectElement && target.name === "use") return form.requestSubmit();
  for (const part of findAll("[data-outcome]", HTMLElement)) part.hidden = true;
});

for (const button of findAll("[data-estimate]", HTMLButtonElement, form)) {
  const card = find("#slots", HTMLElement);
  const status = find("[role=status]", HTMLElement, card);
  button.addEventListener("click", () =>
    attempt(card, async () => {
      const ask = () => call("POST", "/pairs/from-estimate", JSON.parse(data(button, "estimate")));
      try {
        for (let answer = await ask(); answer.waiting; answer = await ask()) {
          status.textContent = answer.waiting;
          await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
        }
      } finally {
        status.textContent = "";
      }
      location.reload();
    }),
  );
}
