/** Takes the published set that is shown into the workspace. */

import { attempt, call, leaveFor } from "./api.js";
import { data, find } from "./dom.js";

const card = find("#take", HTMLElement);
find("button", HTMLButtonElement, card).addEventListener("click", () =>
  attempt(card, async () => {
    const system = await call("POST", `/published/${data(card, "set")}/system`);
    await leaveFor(`/systems/${system.id}`);
  }),
);
