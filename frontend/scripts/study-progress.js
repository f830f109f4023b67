/** Shows a running study's progress, and renews its tables as runs end. */

import { find } from "./dom.js";
import { card } from "./job-progress.js";
import { parse, swap } from "./swap.js";

const RENEW_MILLISECONDS = 1500;

let isStale = false;

async function renewTables() {
  if (isStale) {
    isStale = false;
    const text = await fetch(location.pathname)
      .then((response) => (response.ok ? response.text() : ""))
      .catch(() => "");
    const renewed = parse(text).querySelector("#findings");
    if (renewed) swap(find("#findings", HTMLElement), renewed);
    else isStale = true;
  }
  setTimeout(renewTables, RENEW_MILLISECONDS);
}

card.addEventListener("stage", () => {
  isStale = true;
});
renewTables();
