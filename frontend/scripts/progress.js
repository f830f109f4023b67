/** Follows a running fit, and reloads the page when it ends. */

import { API, ApiError, attempt, call } from "./api.js";
import { data, find } from "./dom.js";
import { setPoints } from "./plots.js";

const RETRY_MILLISECONDS = 1500;

/**
 * @typedef {object} FitState
 * @property {"queued" | "running" | "done" | "failed" | "cancelled"} status
 * @property {number} progress
 * @property {string} stage
 * @property {[number, number][]} convergence
 */

const card = find("#progress", HTMLElement);
const path = `/fits/${data(card, "fit")}`;
const offline = find("#offline", HTMLElement);

/** @param {FitState} fit */
function hasEnded({ status }) {
  return status !== "queued" && status !== "running";
}

/** @param {FitState} fit */
function isCompiling({ stage }) {
  return stage === data(card, "compilingStage");
}

/** @param {FitState} fit */
function headline(fit) {
  const stage = isCompiling(fit) ? "Getting ready for the first fit" : fit.stage;
  return stage ? stage.charAt(0).toUpperCase() + stage.slice(1) : "Fitting";
}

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
  setPoints(
    find("#convergence .plot", HTMLElement),
    fit.convergence.map(([evaluations]) => evaluations),
    fit.convergence.map(([, rmsd]) => rmsd),
  );
}

function follow() {
  const events = new EventSource(`${API}${path}/events`);
  events.addEventListener("message", (event) => {
    const fit = JSON.parse(event.data);
    offline.hidden = true;
    if (hasEnded(fit)) {
      events.close();
      location.reload();
    } else {
      show(fit);
    }
  });
  // The browser's own retry gives up for good when a proxy answers for a stopped server.
  events.addEventListener("error", () => {
    events.close();
    setTimeout(reconnect, RETRY_MILLISECONDS);
  });
}

async function reconnect() {
  try {
    await call("GET", path);
    follow();
  } catch (error) {
    // The fit is gone, or the server came back with another password: the page will say which.
    if (error instanceof ApiError && [401, 404].includes(error.status)) {
      location.reload();
    } else {
      offline.hidden = false;
      setTimeout(reconnect, RETRY_MILLISECONDS);
    }
  }
}

// The stream reports the cancellation, or the result if the fit was quicker.
find("#cancel", HTMLButtonElement).addEventListener("click", () =>
  attempt(find("#job", HTMLElement), () => call("POST", `${path}/cancel`)),
);

follow();
