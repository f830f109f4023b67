/** Shows a running study's progress, and renews its tables as runs end. */

import { attempt, call } from "./api.js";
import { data, find } from "./dom.js";
import { follow } from "./follow.js";

const RENEW_MILLISECONDS = 1500;

const card = find("#progress", HTMLElement);
const stage = find("#stage", HTMLElement);
const path = data(card, "job");
let isStale = false;

async function renewTables() {
  if (isStale) {
    isStale = false;
    const text = await fetch(location.pathname)
      .then((response) => (response.ok ? response.text() : ""))
      .catch(() => "");
    const renewed = new DOMParser().parseFromString(text, "text/html").querySelector("#findings");
    if (renewed) find("#findings", HTMLElement).replaceWith(renewed);
    else isStale = true;
  }
  setTimeout(renewTables, RENEW_MILLISECONDS);
}

find("#cancel", HTMLButtonElement).addEventListener("click", () =>
  attempt(card, () => call("POST", `${path}/cancel`)),
);

follow(path, (study) => {
  find("progress", HTMLProgressElement).value = study.progress;
  if (stage.textContent === study.stage) return;
  stage.textContent = study.stage;
  isStale = true;
});
renewTables();
