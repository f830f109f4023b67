/** Keeps the card of `widgets.job_progress` up to date. It hears "stage" when that changes. */

import { attempt, call } from "./api.js";
import { data, find } from "./dom.js";
import { follow } from "./follow.js";

export const card = find("#progress", HTMLElement);
const stage = find("#stage", HTMLElement);
const path = data(card, "job");

find("#cancel", HTMLButtonElement).addEventListener("click", () =>
  attempt(card, () => call("POST", `${path}/cancel`)),
);

follow(path, (job) => {
  find("progress", HTMLProgressElement).value = job.progress;
  const text = job.stage.charAt(0).toUpperCase() + job.stage.slice(1);
  if (!text || stage.textContent === text) return;
  stage.textContent = text;
  card.dispatchEvent(new Event("stage"));
});
