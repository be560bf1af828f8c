"use strict";

for (const choice of document.querySelectorAll(".choice")) {
  const select = choice.querySelector("select");
  if (!select) continue;
  const articles = choice.querySelectorAll(":scope > article");
  const show = () => articles.forEach((one, index) => one.classList.toggle("away", index !== select.selectedIndex));
  select.parentElement.hidden = false;
  select.addEventListener("change", show);
  show();
}

for (const table of document.querySelectorAll("table.sortable")) {
  const headers = [...table.tHead.rows[0].cells];
  headers.forEach((header, column) => {
    const button = document.createElement("button");
    button.append(...header.childNodes);
    header.append(button);
    button.addEventListener("click", () => {
      const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      headers.forEach((one) => one.removeAttribute("aria-sort"));
      header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      const order = (a, b) =>
        a.dataset.value - b.dataset.value || a.textContent.localeCompare(b.textContent, "en", { numeric: true });
      const body = table.tBodies[0];
      body.append(...[...body.rows].sort((a, b) => sign * order(a.cells[column], b.cells[column])));
    });
  });
}

for (const locator of document.querySelectorAll(".locator")) {
  const figure = locator.closest("figure");
  const parts = figure.querySelectorAll("[data-key]");
  locator.hidden = false;
  const point = (event) => {
    const spot = event.target.closest(".spot");
    if (!spot) return;
    const keys = new Set([spot.dataset.mate, ...spot.dataset.lights.split(" ")]);
    for (const part of parts) {
      part.classList.toggle("pointed", part === spot);
      part.classList.toggle("lit", keys.has(part.dataset.key));
    }
    locator.classList.add("in-use");
    locator.querySelector(".readout").textContent = spot.textContent;
  };
  figure.addEventListener("pointerover", point);
  figure.addEventListener("focusin", point);
}
