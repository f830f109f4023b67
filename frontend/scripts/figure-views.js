/** A card whose figures the server draws when it is first shown, and again after each choice. */

import { ApiError, send } from "./api.js";
import { data, find, findAll } from "./dom.js";
import { offerFiles } from "./figure-files.js";
import { watchPlots } from "./plots.js";

/** @param {HTMLElement} card */
function address(card) {
  const query = new URLSearchParams({ figure: data(card, "view") });
  const fields = [
    ...findAll("select[name]", HTMLSelectElement, card),
    ...findAll("input[name]:not([data-sets])", HTMLInputElement, card),
  ];
  for (const field of fields) if (field.value) query.set(field.name, field.value);
  return `${location.pathname}?${query}`;
}

/**
 * @param {HTMLElement} panels
 * @param {string} html
 */
function replaceFigures(panels, html) {
  // The card never shrinks, so that the controls stay under the pointer while it is redrawn.
  panels.style.minHeight = panels.children.length ? `${panels.offsetHeight}px` : "";
  for (const plot of findAll(".js-plotly-plot", HTMLElement, panels)) Plotly.purge(plot);
  panels.innerHTML = html;
  watchPlots(panels);
  offerFiles(panels);
}

/**
 * Sliders and buttons that fill in a field, and follow it.
 * @param {HTMLElement} card
 */
function linkShortcuts(card) {
  for (const shortcut of findAll("[data-sets]", HTMLInputElement, card)) {
    const field = find(`[name=${data(shortcut, "sets")}]`, HTMLInputElement, card);
    shortcut.addEventListener("input", () => {
      field.value = shortcut.value;
    });
    card.addEventListener("change", () => {
      if (shortcut.type === "radio") shortcut.checked = +shortcut.value === +field.value;
      else if (field.value) shortcut.value = field.value;
    });
  }
}

/**
 * Choosing the solvent as the solute, or the reverse, swaps the two.
 * @param {HTMLElement} card
 */
function keepRolesApart(card) {
  const roles = findAll("[name=solute], [name=solvent]", HTMLSelectElement, card);
  let before = roles.map((role) => role.value);
  for (const [index, role] of roles.entries()) {
    role.addEventListener("change", () => {
      const other = roles[1 - index];
      if (other?.value === role.value) other.value = before[index] ?? "";
      before = roles.map((each) => each.value);
    });
  }
}

/** @param {HTMLElement} card */
export function watchView(card) {
  const panels = find(".panels", HTMLElement, card);
  const alert = find("[role=alert]", HTMLElement, card);
  let latest = 0;

  async function load() {
    const turn = ++latest;
    panels.ariaBusy = "true";
    try {
      const html = await (await send(address(card))).text();
      if (turn !== latest) return;
      alert.hidden = true;
      replaceFigures(panels, html);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      if (turn !== latest) return;
      alert.textContent = error.message;
      alert.hidden = false;
    }
    panels.ariaBusy = null;
  }

  linkShortcuts(card);
  keepRolesApart(card);
  card.addEventListener("change", load);
  // A card in a closed tab has no width. One that failed tries again when it is reopened.
  let width = 0;
  new ResizeObserver(() => {
    if (card.clientWidth === width) return;
    const opened = !width;
    width = card.clientWidth;
    requestAnimationFrame(() => panels.style.removeProperty("min-height"));
    if (opened && !panels.children.length) load();
  }).observe(card);
}
