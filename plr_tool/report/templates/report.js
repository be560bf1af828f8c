"use strict";

for (const choice of document.querySelectorAll(".choice")) {
  const select = choice.querySelector("select");
  if (!select) continue;
  const articles = choice.querySelectorAll(":scope > article");
  const show = () =>
    articles.forEach((one, index) => one.classList.toggle("away", index !== select.selectedIndex));
  select.parentElement?.removeAttribute("hidden");
  select.addEventListener("change", show);
  show();
}

for (const table of document.querySelectorAll("table")) {
  if (!table.classList.contains("sortable")) continue;
  const headers = [...table.rows[0].cells];
  headers.forEach((header, column) => {
    const button = document.createElement("button");
    button.append(...header.childNodes);
    header.append(button);
    button.addEventListener("click", () => {
      const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      headers.forEach((one) => one.removeAttribute("aria-sort"));
      header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      /** @type {(a: HTMLElement, b: HTMLElement) => number} */
      const order = (a, b) =>
        Number(a.dataset.value) - Number(b.dataset.value) ||
        a.textContent.localeCompare(b.textContent, "en", { numeric: true });
      const body = table.tBodies[0];
      body.append(...[...body.rows].sort((a, b) => sign * order(a.cells[column], b.cells[column])));
    });
  });
}

for (const pair of document.querySelectorAll(".disputes")) {
  const items = pair.querySelectorAll("li");
  const halos = /** @type {NodeListOf<SVGElement>} */ (pair.querySelectorAll(".halo"));
  const spots = /** @type {NodeListOf<SVGElement>} */ (pair.querySelectorAll(".spot"));
  const readout = /** @type {Element} */ (pair.querySelector(".readout"));
  pair.querySelector(".remark")?.removeAttribute("hidden");
  // A halo lies on a drawing's coloured areas, and under its lines and text.
  for (const svg of pair.querySelectorAll("svg")) {
    const ground = svg.querySelector(".ground") ?? svg.querySelector("g > g");
    ground?.after(...svg.querySelectorAll(".halo"));
  }

  /** @param {string | undefined} dispute */
  const light = (dispute) => {
    items.forEach((item) =>
      item.setAttribute("aria-pressed", `${item.dataset.dispute === dispute}`),
    );
    halos.forEach((halo) => halo.classList.toggle("lit", halo.dataset.dispute === dispute));
  };
  /** @param {Element} element */
  const inView = (element) => {
    const box = element.getBoundingClientRect();
    return box.top > 40 && box.bottom < innerHeight - 80;
  };
  /** @param {HTMLElement} item */
  const choose = (item) => {
    light(item.dataset.dispute);
    readout.replaceChildren(...item.cloneNode(true).childNodes);
    const lit = [...pair.querySelectorAll(".halo.lit")];
    if (lit.length && !lit.some(inView))
      lit[0].scrollIntoView({ block: "center", inline: "nearest" });
  };
  for (const item of items) {
    item.tabIndex = 0;
    item.setAttribute("role", "button");
    item.addEventListener("click", () => choose(item));
    item.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      choose(item);
    });
  }

  /** @param {Event} event */
  const point = (event) => {
    const spot = [...spots].find((one) => one === event.target);
    if (!spot) return;
    for (const other of spots) {
      other.classList.toggle("pointed", other === spot);
      other.classList.toggle("lit", other.dataset.key === spot.dataset.mate);
    }
    if (spot.dataset.dispute !== "0") light(spot.dataset.dispute);
    readout.textContent = spot.textContent;
  };
  pair.addEventListener("pointerover", point);
  pair.addEventListener("focusin", point);
}
