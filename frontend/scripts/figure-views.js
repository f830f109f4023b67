/** A result's figures: the cards that the server draws on request, and the buttons that save one. */

import { data, find, findAll, keepApart } from "./dom.js";
import { numberOf } from "./numbers.js";
import { figureStem, loadPlotly, watchPlots } from "./plots.js";
import { fetchHtml, Region } from "./swap.js";

// 640 pixels times 6 give over 500 dpi across a journal's page of 190 mm.
const PNG_SCALE = 6;

/**
 * At one size, whatever the size of the window.
 * @param {HTMLElement} plot
 * @param {"svg" | "png"} format
 * @param {string} name
 */
async function save(plot, format, name) {
  const figure = JSON.parse(data(plot, "figure"));
  const { width, height } = figure.layout;
  const filename = `${figureStem(name.toLowerCase())}.${format}`;
  const options = { format, width, height, scale: format === "png" ? PNG_SCALE : 1 };
  await loadPlotly();
  const href = await Plotly.toImage(figure, options);
  Object.assign(document.createElement("a"), { href, download: filename }).click();
}

/** @param {ParentNode} within */
export function offerFiles(within) {
  for (const figure of findAll("figure[data-name]", HTMLElement, within)) {
    const [plot] = findAll("[data-figure]", HTMLElement, figure);
    if (!plot) continue;
    const row = Object.assign(document.createElement("div"), { className: "figure-files" });
    for (const format of /** @type {const} */ (["svg", "png"])) {
      const button = document.createElement("button");
      const name = data(figure, "name");
      button.className = "button";
      button.textContent = format.toUpperCase();
      button.ariaLabel = `Save ${name} as ${button.textContent}`;
      button.addEventListener("click", () => save(plot, format, name));
      row.append(button);
    }
    (figure.querySelector("figcaption") ?? figure).append(row);
  }
}

/** @param {HTMLElement} card */
function address(card) {
  const query = new URLSearchParams({ figure: data(card, "view") });
  const fields = [
    ...findAll("select[name]", HTMLSelectElement, card),
    ...findAll("input[name]:not([data-sets])", HTMLInputElement, card),
  ];
  for (const field of fields) if (field.value) query.set(field.name, field.value);
  return `${card.dataset.source ?? location.pathname}?${query}`;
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
      if (shortcut.type === "radio") shortcut.checked = numberOf(shortcut) === numberOf(field);
      else if (numberOf(field)) shortcut.value = field.value;
    });
  }
}

/**
 * The server draws its figures when it is first shown, and again after each choice.
 * @param {HTMLElement} card
 */
export function watchView(card) {
  const panels = find(".panels", HTMLElement, card);
  const region = new Region(panels, find("[role=alert]", HTMLElement, card));

  async function load() {
    // The card never shrinks, so that the controls stay under the pointer while it is redrawn.
    panels.style.minHeight = panels.children.length ? `${panels.offsetHeight}px` : "";
    if (!(await region.load(() => fetchHtml(address(card))))) return;
    watchPlots(panels);
    offerFiles(panels);
  }

  linkShortcuts(card);
  keepApart(findAll("[name=solute], [name=solvent]", HTMLSelectElement, card));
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
