/** The model and its options on the density form. */

import { keep, session } from "./density-session.js";
import { find } from "./dom.js";
import { contentOf } from "./fields.js";
import { followChoices, optionFields } from "./option-fields.js";

export const form = find("#options", HTMLFormElement);

for (const field of optionFields(form)) {
  const kept = session.options.get(field.name);
  if (typeof kept === "string") field.value = kept;
  else if (kept !== undefined && field instanceof HTMLInputElement) field.checked = kept;
  field.addEventListener("input", () => {
    session.options.set(field.name, contentOf(field));
    keep();
    followChoices(form);
  });
}
followChoices(form);
