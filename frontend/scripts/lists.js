/** Every list's search, order and pages, which the address holds, and the choice of its entries. */

import { showFailure } from "./api.js";
import { offerDeletion } from "./deletion.js";
import { data, find, findAll } from "./dom.js";
import { Choice } from "./list-choice.js";
import { showLocalTimes } from "./local-time.js";
import { fetchHtml, parse, Region } from "./swap.js";

const TYPING_PAUSE_MS = 200;

/** @param {HTMLElement} list */
function watchList(list) {
  const failure = find(".failure", HTMLElement, list);
  const found = new Region(find(".found", HTMLElement, list), failure);
  const controls = find(".list-controls", HTMLElement, list);
  const search = find("[data-asks=search]", HTMLInputElement, controls);
  const sort = find("[data-asks=sort]", HTMLSelectElement, controls);
  const choice = new Choice(list);
  let timer = 0;

  /** @param {string} page */
  function addressOf(page) {
    const address = new URL(location.href);
    const asked = { search: search.value.trim(), sort: sort.selectedIndex ? sort.value : "", page };
    for (const [name, value] of Object.entries(asked)) {
      if (value) address.searchParams.set(data(list, "prefix") + name, value);
      else address.searchParams.delete(data(list, "prefix") + name);
    }
    return address.href;
  }

  /** @param {string} address */
  async function fetchFound(address) {
    const page = parse(await fetchHtml(address));
    // The last entry may have been deleted in another window.
    return page.querySelector(`[data-list="${data(list, "list")}"] .found`) ?? parse("");
  }

  async function show(page = "") {
    clearTimeout(timer);
    const address = addressOf(page === "1" ? "" : page);
    history.replaceState(history.state, "", address);
    if (!(await found.load(() => fetchFound(address)))) return;
    showLocalTimes(found.element);
    choice.redraw();
    if (list.getBoundingClientRect().top < 0) list.scrollIntoView();
  }

  // A form around the list takes neither the search for a change of its own, nor Enter for its button.
  controls.addEventListener("change", (event) => event.stopPropagation());
  controls.addEventListener("input", (event) => {
    event.stopPropagation();
    found.outdate();
    found.element.ariaBusy = "true";
    clearTimeout(timer);
    timer = window.setTimeout(show, event.target === search ? TYPING_PAUSE_MS : 0);
  });
  search.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    show();
  });

  list.addEventListener("click", async ({ target }) => {
    if (!(target instanceof HTMLButtonElement) || target.ariaDisabled === "true") return;
    const { page, choose, deleteChosen } = target.dataset;
    if (page) show(page);
    if (choose === "none") choice.clear();
    if (choose === "shown") choice.addAll(found.element);
    if (choose === "all") {
      await fetchFound(addressOf("all")).then(
        (all) => choice.addAll(all),
        (error) => showFailure(failure, error),
      );
    }
    if (deleteChosen === undefined) return;
    offerDeletion(data(list, "collection"), choice.ids, failure, () => {
      choice.clear();
      location.reload();
    });
  });
}

for (const list of findAll("[data-list]", HTMLElement)) watchList(list);
