// A table that can be sorted and saved. It shows its first rows, and more when asked.

import { link } from "./address.js";
import { alphabetical, button, clipped, html, numberText } from "./dom.js";
import { saveTable } from "./saving.js";

/** @typedef {import("./data.js").Cell} Cell */
/**
 * @template Row
 * @typedef {object} Column
 * @property {string} name In the saved table.
 * @property {(row: Row) => Cell} value
 * @property {string} [label] On the screen.
 * @property {string} [help]
 * @property {boolean} [shown] False for a column that is only saved.
 * @property {boolean} [saved] False for one that is only shown.
 * @property {(row: Row) => import("./address.js").Address} [leadsTo]
 */

const LONGEST_CELL = 900;
/**
 * Each list stays as the reader left it.
 * @type {Map<string, {sortedBy: string, sign: number, length: number}>}
 */
const states = new Map();

/**
 * @template Row
 * @param {Row[]} rows
 * @param {Column<Row> | undefined} column
 * @param {number} sign
 */
function sorted(rows, column, sign) {
  if (!column) return rows;
  return [...rows].sort((one, other) => {
    const [a, b] = [column.value(one), column.value(other)];
    if (a === null || a === "" || b === null || b === "") {
      return Number(a === null || a === "") - Number(b === null || b === "");
    }
    return (
      sign * (typeof a === "number" && typeof b === "number" ? a - b : alphabetical(`${a}`, `${b}`))
    );
  });
}

/**
 * @template Row
 * @param {Row} row
 * @param {Column<Row>} column
 */
function cell(row, column) {
  const value = column.value(row);
  if (typeof value !== "string")
    return html("td", { class: "number" }, value === null ? "–" : numberText(value));
  const text = clipped(value, LONGEST_CELL);
  const kind = text.length > 24 && "long";
  return html(
    "td",
    { class: kind },
    column.leadsTo && text ? link(column.leadsTo(row), text) : text,
  );
}

/**
 * @template Row
 * @param {string} title Names the saved file.
 * @param {string} summary What the rows are.
 * @param {Column<Row>[]} columns
 * @param {Row[]} rows
 * @param {number} atFirst How many are shown.
 */
export function list(title, summary, columns, rows, atFirst = 50) {
  const state = states.get(title) ?? { sortedBy: "", sign: 1, length: atFirst };
  states.set(title, state);
  const shown = columns.filter((column) => column.shown !== false);
  const table = html("table", { "aria-label": title });
  const inOrder = () =>
    sorted(
      rows,
      shown.find((column) => column.name === state.sortedBy),
      state.sign,
    );

  const headers = shown.map((column) => {
    const isNumber = rows.some((row) => typeof column.value(row) === "number");
    const sort = () => {
      const first = isNumber ? -1 : 1;
      state.sign = state.sortedBy === column.name ? -state.sign : first;
      state.sortedBy = column.name;
      draw();
    };
    const label = button(column.label ?? column.name, sort, { title: column.help });
    return html("th", { scope: "col", class: isNumber && "number" }, label);
  });
  const body = html("tbody");
  table.append(html("thead", {}, html("tr", {}, headers)), body);
  const more = button("", () => {
    state.length *= 4;
    draw();
  });

  function draw() {
    headers.forEach((header, at) => {
      const direction = state.sign > 0 ? "ascending" : "descending";
      header.setAttribute("aria-sort", shown[at].name === state.sortedBy ? direction : "none");
    });
    const first = inOrder().slice(0, state.length);
    body.replaceChildren(
      ...first.map((row) =>
        html(
          "tr",
          {},
          shown.map((column) => cell(row, column)),
        ),
      ),
    );
    more.hidden = first.length === rows.length;
    more.textContent = `Show more (${numberText(first.length)} of ${numberText(rows.length)} are shown)`;
  }

  function save() {
    const saved = columns.filter((column) => column.saved !== false);
    const lines = inOrder().map((row) => saved.map((column) => column.value(row)));
    saveTable(title, [saved.map((column) => column.name), ...lines]);
  }

  const lead = html("p", { class: "summary" }, summary);
  if (!rows.length) return html("div", { class: "list" }, lead);
  draw();
  const top = html("div", { class: "bar" }, lead, button("Save as TSV", save));
  return html("div", { class: "list" }, top, html("div", { class: "across" }, table), more);
}
