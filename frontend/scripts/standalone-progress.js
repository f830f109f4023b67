/** Follows a stand-alone job until it ends. */

import { showProgress } from "./job-progress.js";

showProgress();
