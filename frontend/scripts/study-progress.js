/** Shows a running study's progress, and renews its tables as runs end. */

import { find } from "./dom.js";
import { card } from "./job-progress.js";

const RENEW_MILLISECONDS = 1500;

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

card.addEventListener("stage", () => {
  isStale = true;
});
renewTables();
