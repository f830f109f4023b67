/** Buttons that save a figure at one size, whatever the size of the window. */

import { data, findAll } from "./dom.js";
import { loadPlotly } from "./plotly.js";

// 640 pixels times 6 give over 500 dpi across a journal's page of 190 mm.
const PNG_SCALE = 6;

/**
 * @param {HTMLElement} plot
 * @param {"svg" | "png"} format
 * @param {string} name
 */
async function save(plot, format, name) {
  const figure = JSON.parse(data(plot, "figure"));
  const { width, height } = figure.layout;
  const filename = `tieline-${name.toLowerCase().replaceAll(/[^\w.]+/g, "-")}.${format}`;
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
