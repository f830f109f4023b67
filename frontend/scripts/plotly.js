/** Fetches Plotly when a figure needs it, so that no control waits for its 5 MB. */

import { ROOT } from "./api.js";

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

/** Resolves once `Plotly` exists. */
export function loadPlotly() {
  loading ??= new Promise((resolve) => fetchScript(resolve));
  return loading;
}
