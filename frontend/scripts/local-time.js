/** Times as the user's clock shows them. The server knows only UTC. */

import { findAll } from "./dom.js";

const format = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "short" });

/** @param {ParentNode} [within] */
export function showLocalTimes(within = document) {
  for (const time of findAll("time", HTMLTimeElement, within)) {
    time.textContent = format.format(new Date(time.dateTime));
  }
}
