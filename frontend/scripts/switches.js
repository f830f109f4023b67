/** Radio groups that show one of several panels. Each value is its panel's id. */

import { find, findAll } from "./dom.js";

/** @param {ParentNode} [within] */
export function watchSwitches(within = document) {
  for (const group of findAll(".switch", HTMLFieldSetElement, within)) {
    const show = () => {
      for (const choice of findAll("input", HTMLInputElement, group)) {
        find(`#${choice.value}`, HTMLElement).hidden = !choice.checked;
      }
    };
    group.addEventListener("change", show);
    // Going back in history restores the checked radio without a change event.
    window.addEventListener("pageshow", show);
  }
}
