/** Adds an exported workspace to this one. */

import { attempt, call } from "./api.js";
import { find } from "./dom.js";
import { keepInHistory, recalled } from "./history-entry.js";

const card = find("#import", HTMLElement);
const chooser = find("[type=file]", HTMLInputElement, card);
const status = find("[role=status]", HTMLElement, card);
const outcome = find("#imported", HTMLElement);

if (recalled("imported")) {
  find("span", HTMLElement, outcome).textContent = recalled("imported");
  keepInHistory({ imported: undefined });
  outcome.hidden = false;
  // Not before the page is visible, and the browser has restored its old position.
  addEventListener("load", () => setTimeout(() => outcome.focus()));
}

find("button", HTMLButtonElement, card).addEventListener("click", () => chooser.click());

chooser.addEventListener("change", () => {
  const [file] = chooser.files ?? [];
  if (!file) return;
  const fields = new FormData();
  fields.set("file", file);
  chooser.value = "";
  attempt(card, async () => {
    outcome.hidden = true;
    status.textContent = `Importing ${file.name}… Thousands of fits take a minute or more.`;
    try {
      keepInHistory({ imported: (await call("POST", "/workspace/import", fields)).summary });
    } finally {
      status.textContent = "";
    }
    // The rest of the page tells what the workspace holds.
    location.reload();
  });
});
