/** Follows a running job, and reloads the page when it ends. */

import { API, ApiError, call } from "./api.js";
import { find } from "./dom.js";

const RETRY_MILLISECONDS = 1500;
const LONGEST_REST_MILLISECONDS = 2000;
const LEAVING_MILLISECONDS = 10_000;

let leftAt = -Infinity;
addEventListener("beforeunload", () => {
  leftAt = performance.now();
});

/** A reload would cancel a link that was just followed. If the page stays, as for a download, it is only late. */
function reload() {
  const wait = Math.max(0, leftAt + LEAVING_MILLISECONDS - performance.now());
  setTimeout(() => location.reload(), wait);
}

/**
 * For what is slow to draw: states that come meanwhile give way to the newest, and the page rests
 * for as long as it drew, so that Cancel answers however busy the computer is.
 * @template State
 * @param {(state: State) => unknown} draw
 * @returns {(state: State) => Promise<void>}
 */
export function newestOnly(draw) {
  /** @type {State[]} */
  let waiting = [];
  let isDrawing = false;
  return async (state) => {
    waiting = [state];
    if (isDrawing) return;
    isDrawing = true;
    try {
      while (waiting.length) {
        await new Promise(requestAnimationFrame);
        const start = performance.now();
        await Promise.all(waiting.splice(0).map((newest) => draw(newest)));
        const rest = Math.min(performance.now() - start, LONGEST_REST_MILLISECONDS);
        await new Promise((resolve) => setTimeout(resolve, rest));
      }
    } finally {
      isDrawing = false;
    }
  };
}

/**
 * @typedef {object} JobState
 * @property {"queued" | "running" | "done" | "failed" | "cancelled"} status
 * @property {number} progress
 * @property {string} stage
 * @property {[number, number][]} convergence
 */

/**
 * @param {string} path The job's, under the API's root.
 * @param {(job: JobState) => void} show
 */
export function follow(path, show) {
  const offline = find("#offline", HTMLElement);

  async function reconnect() {
    try {
      await call("GET", path);
      follow(path, show);
    } catch (error) {
      // The job is gone, or the server came back with another password: the page will say which.
      if (error instanceof ApiError && [401, 404].includes(error.status)) {
        reload();
      } else {
        offline.hidden = false;
        setTimeout(reconnect, RETRY_MILLISECONDS);
      }
    }
  }

  const showNewest = newestOnly(show);
  const events = new EventSource(`${API}${path}/events`);
  events.addEventListener("message", (event) => {
    const job = JSON.parse(event.data);
    offline.hidden = true;
    if (job.status === "queued" || job.status === "running") {
      showNewest(job);
    } else {
      events.close();
      reload();
    }
  });
  // The browser's own retry gives up for good when a proxy answers for a stopped server.
  events.addEventListener("error", () => {
    events.close();
    setTimeout(reconnect, RETRY_MILLISECONDS);
  });
}
