// Shows the view that the address names. A view first unpacks its data, and then gives a function
// that draws at once, so that a slow view cannot overwrite a later one.

import { adjust, back, canGoBack, current, follow, go } from "./address.js";
import { loadStudy } from "./data.js";
import { byId, fill } from "./dom.js";
import { addressOfHit, familiesView } from "./families_view.js";
import { familyView } from "./family_view.js";
import { branchNamed, findFamilies, prepareSearch } from "./search.js";
import { speciesView } from "./species_view.js";

/** @typedef {import("./address.js").Address} Address */

const VIEWS = {
  overview: async () => () => "",
  families: familiesView,
  family: familyView,
  species: speciesView,
};
const TITLE = document.title;
const search = /** @type {HTMLInputElement} */ (byId("search"));
let turns = 0;
let lastSubject = "";

/** @param {Address} address */
function viewOf(address) {
  if ("family" in address) return "family";
  if (["species", "branch", "from", "to"].some((key) => key in address)) return "species";
  return "families" in address || "search" in address ? "families" : "overview";
}

/** @param {string} view */
function reveal(view) {
  for (const name of [...Object.keys(VIEWS), "trouble"]) byId(name).hidden = name !== view;
  for (const name of ["overview", "families", "species"]) {
    byId(`to-${name}`).setAttribute(
      "aria-current",
      `${name === (view === "family" ? "families" : view)}`,
    );
  }
  byId("back").toggleAttribute("disabled", !canGoBack());
}

function frames() {
  return /** @type {HTMLElement[]} */ ([
    ...document.querySelectorAll("main > :not([hidden]) .frame"),
  ]);
}

/**
 * Scrolls a drawing to what is lit in it, unless that can be seen.
 * @param {HTMLElement} frame
 */
function scrollToLit(frame) {
  const box = frame.getBoundingClientRect();
  const lit = [...frame.querySelectorAll("[aria-current]")].map((one) =>
    one.getBoundingClientRect(),
  );
  if (!lit.length) return;
  if (!lit.some((one) => one.top >= box.top && one.bottom <= box.bottom))
    frame.scrollTop += lit[0].top - box.top - box.height / 2;
  if (lit[0].right > box.right) frame.scrollLeft += lit[0].right - box.right + 30;
}

/**
 * Draws a view anew, and leaves the keyboard and the drawings where they were.
 * @param {string} view
 * @param {() => string} draw
 */
function redraw(view, draw) {
  const key = document.activeElement?.getAttribute("data-key");
  const scrolled = new Map(
    frames().map((frame) => [frame.dataset.frame, [frame.scrollLeft, frame.scrollTop]]),
  );
  reveal(view);
  const title = draw();
  document.title = title ? `${title} – ${TITLE}` : TITLE;
  for (const frame of frames()) {
    const [left, top] = scrolled.get(frame.dataset.frame) ?? [0, 0];
    frame.scrollTo(left, top);
    scrollToLit(frame);
  }
  // The first view may come after the reader has gone to the search box.
  if (document.activeElement === search && (view === "families" || !lastSubject)) return;
  const same = [...byId(view).querySelectorAll("[data-key]")].find(
    (one) => one.getAttribute("data-key") === key,
  );
  /** @type {HTMLElement} */ (same ?? byId(view)).focus({ preventScroll: true });
}

/**
 * @param {Address} address
 * @param {number} [scroll]
 */
async function show(address, scroll) {
  const turn = ++turns;
  const view = viewOf(address);
  document.body.setAttribute("aria-busy", "true");
  try {
    const draw = await VIEWS[view](await loadStudy(), address);
    if (turn !== turns) return;
    const subject = `${view} ${address.family}`;
    const cameFromList = Boolean(document.activeElement?.closest(".list"));
    const before = scrollY;
    redraw(view, draw);
    if (document.activeElement !== search) search.value = address.search ?? "";
    scrollTo(0, scroll ?? (subject === lastSubject && !cameFromList ? before : 0));
    if (address.search === "") search.focus();
    lastSubject = subject;
  } catch (error) {
    const cause = `This view cannot be shown: ${error}. The page needs a browser of 2023 or later.`;
    fill("trouble-cause", error instanceof RangeError ? error.message : cause);
    reveal("trouble");
  }
  document.body.removeAttribute("aria-busy");
}

/** Enter opens what was searched for, if that is one family or one branch. */
async function openFound() {
  const [study, query] = [await loadStudy(), search.value.trim()];
  const hits = query ? await findFamilies(study, query) : [];
  const exact = hits.filter((hit) => hit.isExact);
  if (!exact.length && branchNamed(study, query) >= 0) go({ branch: query });
  else if (exact.length === 1 || hits.length === 1) go(addressOfHit(study, hits[0]));
}

search.addEventListener("focus", async () => prepareSearch(await loadStudy()));
search.addEventListener("input", () =>
  ("search" in current() ? adjust : go)({ search: search.value }),
);
search.addEventListener("keydown", (event) => event.key === "Enter" && openFound());
document.addEventListener("keydown", (event) => {
  if (event.key !== "/" || document.activeElement?.matches("input, textarea, select")) return;
  event.preventDefault();
  search.select();
  search.focus();
});
byId("back").addEventListener("click", back);

let width = innerWidth;
addEventListener("resize", () => {
  if (Math.abs(innerWidth - width) < 30) return;
  width = innerWidth;
  show(current(), scrollY);
});

document.documentElement.classList.add("scripted");
follow(show);
