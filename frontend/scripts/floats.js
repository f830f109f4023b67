/** The tab that says which liquid floats. It costs a look-up, so it is fetched when first shown. */

import { ApiError } from "./api.js";
import { find } from "./dom.js";
import { Region } from "./swap.js";
import { fetchView, queryOf } from "./view-form.js";

const card = find("#floats", HTMLElement);
const layers = new Region(find("#layers", HTMLElement), find("[role=alert]", HTMLElement, card));
const KEY = `tieline floats ${location.pathname}`;

/**
 * What was last typed for this result. A browser may deny its storage.
 * @param {string} [query] What to keep instead.
 */
function kept(query) {
  try {
    if (query !== undefined) localStorage.setItem(KEY, query);
    return localStorage.getItem(KEY) ?? "";
  } catch (error) {
    if (!(error instanceof DOMException)) throw error;
    return "";
  }
}

card.addEventListener("submit", async (event) => {
  event.preventDefault();
  const query = queryOf(find("form", HTMLFormElement, card));
  if (await layers.load(() => fetchView("floats", query))) kept(query);
});

function fetchKept() {
  return fetchView("floats", kept()).catch((error) => {
    // Old answers that are refused would otherwise hide the fields that correct them.
    if (error instanceof ApiError && error.status === 422) return fetchView("floats", "");
    throw error;
  });
}

async function load() {
  if (await layers.load(fetchKept)) observer.disconnect();
}

// A closed tab has no width. One that failed tries again when it is reopened.
let wasOpen = false;
const observer = new ResizeObserver(() => {
  const isOpen = card.clientWidth > 0;
  if (isOpen && !wasOpen) load();
  wasOpen = isOpen;
});
observer.observe(card);
