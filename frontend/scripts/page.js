/** What every page does. */

import { watchNotes } from "./field-note.js";
import { forbidRestoring } from "./form-memory.js";
import { watchSummaries } from "./form-summary.js";
import { showLocalTimes } from "./local-time.js";
import { watchNumbers } from "./numbers.js";
import { watchDoubleClicks } from "./once.js";
import { watchPlots } from "./plots.js";
import { reviewRefusals } from "./refusals.js";
import { watchSwitches } from "./switches.js";

forbidRestoring();
watchDoubleClicks();
watchNotes();
watchNumbers();
watchSummaries();
reviewRefusals(document);
watchSwitches();
watchPlots();
showLocalTimes();

// A file travels in a history entry made by the page it leaves, so Back changes only the address.
const { pathname } = location;
window.addEventListener("popstate", () => {
  if (location.pathname !== pathname) location.reload();
});

// A page restored from the browser's history would show lists and states as they once were.
window.addEventListener("pageshow", (event) => {
  if (event.persisted) location.reload();
});
