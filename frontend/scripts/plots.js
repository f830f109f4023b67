/** Draws the figures that the server wrote into `data-figure`, and keeps them in proportion. */

import { ROOT } from "./api.js";
import { data, findAll } from "./dom.js";

/**
 * A saved figure's name, without its extension: the page's heading, then what it shows.
 * @param {string} label
 */
export function figureStem(label) {
  const subject = [...(document.querySelector("h1")?.textContent?.trim() ?? "tieline")];
  const words = `${subject.slice(0, 80).join("")} ${label}`.match(/[\p{L}\p{N}.]+/gu);
  return words?.join("-") ?? "tieline";
}

/** @type {Partial<Plotly.Config>} */
const CONFIG = {
  displaylogo: false,
  // Named one by one: Plotly's default set includes a button that uploads the chart.
  modeBarButtons: [["toImage"]],
  showTips: false,
};

// A finger on a figure should scroll the page, not zoom.
const DRAG_MODE = matchMedia("(pointer: coarse)").matches ? false : "zoom";

const RETRY_MILLISECONDS = 1500;

/** @type {Promise<void> | undefined} */
let loading;

/** @param {() => void} done */
function fetchScript(done) {
  const script = document.createElement("script");
  script.src = `${ROOT}/static/plotly/plotly.min.js`;
  script.addEventListener("load", done);
  script.addEventListener("error", () => {
    script.remove();
    setTimeout(fetchScript, RETRY_MILLISECONDS, done);
  });
  document.head.append(script);
}

/** Plotly is fetched when a figure needs it, so that no control waits for its 5 MB. */
export function loadPlotly() {
  loading ??= new Promise((resolve) => fetchScript(resolve));
  return loading;
}

/** @type {WeakMap<HTMLElement, Plotly.PlotlyDataLayoutConfig & {layout: any}>} */
const figures = new WeakMap();

/** @param {HTMLElement} plot */
function figureOf(plot) {
  const figure = figures.get(plot) ?? JSON.parse(data(plot, "figure"));
  figures.set(plot, figure);
  return figure;
}

/** @param {HTMLElement} plot */
async function draw(plot) {
  await loadPlotly();
  const width = plot.clientWidth;
  if (!width) return;
  const { data: traces, layout } = figureOf(plot);
  const { l, r, t } = layout.margin;
  const sized = () => {
    const b = layout.meta.bottom + legendHeight(plot);
    const height = (width - l - r) * layout.meta.aspect + t + b;
    return { ...layout, width, height, margin: { l, r, t, b }, dragmode: DRAG_MODE };
  };
  const label = plot.closest("figure")?.dataset.name ?? plot.ariaLabel ?? "figure";
  /** @type {Partial<Plotly.Config>} */
  const config = {
    ...CONFIG,
    toImageButtonOptions: { format: "svg", filename: figureStem(label.slice(0, 60)) },
  };
  const assumed = legendHeight(plot);
  await Plotly.react(plot, traces, sized(), config);
  // How many rows the legend takes is known only once it is drawn at this width.
  if (legendHeight(plot) !== assumed) await Plotly.react(plot, traces, sized(), config);
}

/** @param {HTMLElement} plot */
function legendHeight(plot) {
  return plot.querySelector(".legend .bg")?.getBoundingClientRect().height ?? 0;
}

/**
 * Replaces the points of a figure's first trace.
 * @param {HTMLElement} plot
 * @param {number[]} x
 * @param {number[]} y
 */
export function setPoints(plot, x, y) {
  Object.assign(figureOf(plot).data[0], { x, y });
  return draw(plot);
}

/**
 * Replaces all of a figure's traces.
 * @param {HTMLElement} plot
 * @param {Plotly.Data[]} traces
 */
export function setTraces(plot, traces) {
  figureOf(plot).data = traces;
  return draw(plot);
}

/**
 * A hidden figure has no width, so it is drawn when it is first shown.
 * @param {ParentNode} [within]
 */
export function watchPlots(within = document) {
  for (const plot of findAll("[data-figure]", HTMLElement, within)) {
    let drawnWidth = 0;
    new ResizeObserver(() => {
      if (plot.clientWidth === drawnWidth) return;
      drawnWidth = plot.clientWidth;
      requestAnimationFrame(() => draw(plot));
    }).observe(plot);
  }
}
