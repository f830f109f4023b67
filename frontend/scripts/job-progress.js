/** Keeps the card of `widgets.job_progress` up to date. */

import { attempt, call } from "./api.js";
import { data, find } from "./dom.js";
import { follow } from "./follow.js";

/** @param {() => void} [onNewStage] */
export function showProgress(onNewStage) {
  const card = find("#progress", HTMLElement);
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
    onNewStage?.();
  });
}
