/** Closes a menu of the navigation when the user turns to anything else. */

import { find, findAll } from "./dom.js";

for (const menu of findAll(".menu", HTMLDetailsElement)) {
  for (const type of ["pointerdown", "focusin"]) {
    document.addEventListener(type, ({ target }) => {
      if (!(target instanceof Node && menu.contains(target))) menu.open = false;
    });
  }
  menu.addEventListener("keydown", ({ key }) => {
    if (key !== "Escape") return;
    menu.open = false;
    find("summary", HTMLElement, menu).focus();
  });
}
