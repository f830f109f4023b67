/** Makes a corrected copy the equal of its original again. */

import { attempt, call } from "./api.js";
import { data, find } from "./dom.js";

const notice = find("#correction", HTMLElement);

find("button", HTMLButtonElement, notice).addEventListener("click", () =>
  attempt(notice, async () => {
    await call("PATCH", data(notice, "path"), { corrects: null });
    location.reload();
  }),
);
