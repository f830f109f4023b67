/** Opens a system's file on the import page, with the answers that it was read with. */

import { API, attempt, send } from "./api.js";
import { data, find } from "./dom.js";
import { openImport } from "./import-session.js";

const button = find("#reread", HTMLButtonElement);

button.addEventListener("click", () =>
  attempt(find(".card:has(#reread)", HTMLElement), async () => {
    const file = await send(`${API}/systems/${data(button, "system")}/file`);
    const answers = JSON.parse(data(button, "answers"));
    openImport({
      content: await file.arrayBuffer(),
      filename: data(button, "filename"),
      answers,
      original: { id: data(button, "system"), sheet: answers.sheet, dataset: answers.dataset },
    });
  }),
);
