/** Saves a pair of a result to the workspace's pairs. */

import { attempt, call } from "./api.js";
import { data, find, findAll } from "./dom.js";

const card = find("#save-pairs", HTMLElement);

/**
 * @param {HTMLButtonElement} button
 * @param {HTMLElement} badge
 */
async function save(button, badge) {
  const components = JSON.parse(data(button, "components"));
  await call("POST", "/pairs/from-result", { job: data(card, "job"), components });
  badge.textContent = "Saved";
  badge.hidden = false;
}

// One after another, so that no click is lost while an earlier one is under way.
let queue = Promise.resolve();
for (const row of findAll("li", HTMLElement, card)) {
  const button = find("button", HTMLButtonElement, row);
  const badge = find("[role=status] .badge", HTMLElement, row);
  button.addEventListener("click", () => {
    queue = queue.then(() => attempt(card, () => save(button, badge)));
  });
}
