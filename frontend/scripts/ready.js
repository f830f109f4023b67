/** Shows the page. Modules run in order and this is the last, so every control now listens. */

import { find, findAll } from "./dom.js";

find("main", HTMLElement).removeAttribute("data-loading");
// The browser passes over a field that is not visible.
findAll("[autofocus]", HTMLElement)[0]?.focus();
