/** Opens a system's file on the import page, with the answers that it was read with. */

import { API, attempt, send } from "./api.js";
import { data, find } from "./dom.js";
import { openImport } from "./import-session.js";

const button = find("#reread", HTMLButtonElement);

button.addEventListener("click", () =>
  attempt(find("#tie-lines", HTMLElement), async () => {
    const file = await send(`${API}/systems/${data(button, "system")}/file`);
    openImport({
      content: await file.arrayBuffer(),
      filename: data(button, "filename"),
      answers: JSON.parse(data(button, "answers")),
    });
  }),
);
