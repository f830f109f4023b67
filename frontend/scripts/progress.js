/** Follows a running fit, and reloads the page when it ends. */

import { attempt, call } from "./api.js";
import { data, find } from "./dom.js";
import { follow, newestOnly } from "./follow.js";
import { setPoints } from "./plots.js";

/** @typedef {import("./follow.js").JobState} FitState */

const card = find("#progress", HTMLElement);
const path = `/fits/${data(card, "fit")}`;

/** @param {FitState} fit */
function isCompiling({ stage }) {
  return stage === data(card, "compilingStage");
}

/** @param {FitState} fit */
function headline(fit) {
  const stage = isCompiling(fit) ? "Getting ready for the first fit" : fit.stage;
  return stage ? stage.charAt(0).toUpperCase() + stage.slice(1) : "Fitting";
}

let drawnBest = "";
const drawCurve = newestOnly((/** @type {FitState["convergence"]} */ curve) =>
  setPoints(
    find("#convergence .plot", HTMLElement),
    curve.map(([evaluations]) => evaluations),
    curve.map(([, rmsd]) => rmsd),
  ),
);

/** @param {FitState} fit */
function show(fit) {
  const stage = find("#stage", HTMLElement);
  // Screen readers announce every write, changed or not.
  if (stage.textContent !== headline(fit)) stage.textContent = headline(fit);
  find("#compiling", HTMLElement).hidden = !isCompiling(fit);
  find("progress", HTMLProgressElement).value = fit.progress;
  find("#percent", HTMLElement).textContent = `${Math.floor(100 * fit.progress)} %`;
  const best = fit.convergence.at(-1);
  find("#best-rmsd", HTMLElement).textContent = best ? best[1].toPrecision(3) : "–";
  find("#convergence", HTMLElement).hidden = !best;
  if (best && `${best}` !== drawnBest) drawCurve(fit.convergence);
  drawnBest = `${best}`;
}

// The stream reports the cancellation, or the result if the fit was quicker.
find("#cancel", HTMLButtonElement).addEventListener("click", () =>
  attempt(find("#job", HTMLElement), () => call("POST", `${path}/cancel`)),
);

follow(path, show);
