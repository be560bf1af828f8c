// What is counted on a branch, by the column of branches.tsv.

import { BLUE, GREEN, GREY, RED } from "./drawing.js";

export const KINDS = [
  {
    name: "duplications",
    tab: "Duplicated",
    verb: "duplicated in",
    total: "duplications",
    colour: BLUE,
  },
  {
    name: "transfers_in",
    tab: "Arrived",
    verb: "that arrived in",
    total: "transfers received",
    colour: RED,
  },
  {
    name: "transfers_out",
    tab: "Donated",
    verb: "donated by",
    total: "transfers donated",
    colour: RED,
  },
  {
    name: "losses",
    tab: "Lost a copy",
    verb: "that lost a copy in",
    total: "losses",
    colour: GREY,
  },
  {
    name: "originations",
    tab: "Arose",
    verb: "that arose in",
    total: "families that arose",
    colour: GREEN,
  },
  {
    name: "presence",
    tab: "Present",
    verb: "present in",
    total: "families present",
    colour: GREEN,
  },
];

/** @param {import("./data.js").Study} study */
export function hasTransfers(study) {
  return study.totals.transfers_in.some((totals) => totals.some(Boolean));
}

/**
 * Less the transfers, if no method has any.
 * @param {import("./data.js").Study} study
 */
export function kindsOf(study) {
  return hasTransfers(study) ? KINDS : KINDS.filter(({ name }) => !name.startsWith("transfers"));
}
