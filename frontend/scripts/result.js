/** The page of a result, and of its share link. */

import { find, findAll } from "./dom.js";
import { offerFiles, watchView } from "./figure-views.js";

const tabs = findAll("[data-tabs] input", HTMLInputElement);

/** @param {HTMLInputElement} tab */
const panelOf = (tab) => find(`#${tab.value}`, HTMLElement);
/** @param {HTMLInputElement} tab */
const hashOf = (tab) => `#${tab.value.replace("tab-", "show-")}`;

function followAddress() {
  const named = tabs.find((tab) => hashOf(tab) === location.hash);
  for (const tab of tabs) if (named && panelOf(tab).contains(panelOf(named))) tab.click();
}

followAddress();
window.addEventListener("hashchange", followAddress);

// The address names the open part, so that a reload or a copied link returns to it.
for (const tab of tabs) {
  tab.addEventListener("change", () => {
    const part = tabs.find((inner) => inner.checked && panelOf(tab).contains(inner));
    history.replaceState(history.state, "", hashOf(part ?? tab));
  });
}

for (const card of findAll("[data-view]", HTMLElement)) watchView(card);
offerFiles(document);
