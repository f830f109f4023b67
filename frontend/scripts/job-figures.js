/** Fetches the figures of a job's result. */

import { findAll } from "./dom.js";
import { watchView } from "./figure-views.js";

for (const card of findAll("[data-view]", HTMLElement)) watchView(card);
