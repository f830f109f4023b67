/** The page of a result, and of its share link. */

import { find, findAll } from "./dom.js";
import { offerFiles, watchView } from "./figure-views.js";

// The address names the open tab, so that a reload or a copied link returns to it.
const tabs = find("#tabs", HTMLFieldSetElement);
for (const tab of findAll("input", HTMLInputElement, tabs)) {
  const hash = `#${tab.value.replace("tab-", "show-")}`;
  if (location.hash === hash) tab.click();
  tab.addEventListener("change", () => history.replaceState(null, "", hash));
}

for (const card of findAll("[data-view]", HTMLElement)) watchView(card);
offerFiles(document);
