// The list of all families, or of those that a search finds.

import { link } from "./address.js";
import { counted, fill, html } from "./dom.js";
import { list } from "./list.js";
import { findBranches, findFamilies } from "./search.js";

/** @typedef {import("./data.js").Study} Study */
/** @typedef {import("./search.js").Hit} Hit */

const MOST_BRANCHES = 8;

/**
 * @param {Study} study
 * @param {Hit} hit
 */
export function addressOfHit(study, { family, gene }) {
  return { family: `${study.families[family][0]}`, gene: gene || undefined };
}

/**
 * The user's own columns, for any list of families. Only the first few fit on the screen.
 * @param {Study} study
 * @returns {import("./list.js").Column<{family: number}>[]}
 */
export function annotationColumns(study) {
  return study.columns.slice(study.firstAnnotation).map((column, at) => ({
    ...column,
    value: ({ family }) => study.families[family][study.firstAnnotation + at],
  }));
}

/**
 * @param {Study} study
 * @param {import("./address.js").Address} address
 */
export async function familiesView(study, address) {
  const query = address.search?.trim() ?? "";
  const hits = query
    ? await findFamilies(study, query)
    : study.families.map((_, family) => ({ family, gene: "", isExact: false }));

  return () => {
    /** @type {import("./list.js").Column<Hit>[]} */
    const [name, ...numbers] = study.columns
      .slice(0, study.firstAnnotation)
      .map((column, at) => ({ ...column, value: ({ family }) => study.families[family][at] }));
    const leadsTo = (/** @type {Hit} */ hit) => addressOfHit(study, hit);
    const shown = hits.some((hit) => hit.gene);
    /** @type {import("./list.js").Column<Hit>} */
    const found = { name: "Gene found", value: (hit) => hit.gene, leadsTo, shown, saved: false };
    const own = annotationColumns(study);
    // The first annotation says what a family is, so on the screen it follows the name.
    const beside = own.slice(0, 1).map((column) => ({ ...column, saved: false }));
    const last = own.map((column, at) => ({ ...column, shown: column.shown && at > 0 }));
    const columns = [{ ...name, leadsTo }, found, ...beside, ...numbers, ...last];

    const all = counted(study.families.length, "family", "families");
    let summary = query
      ? `“${query}” is found in ${hits.length.toLocaleString("en")} of ${all}.`
      : `${all}.`;
    const branches = query ? findBranches(study, query).slice(0, MOST_BRANCHES) : [];
    if (!hits.length && branches.length)
      summary = branches.length === 1 ? study.species.about[branches[0]] : "Choose a branch.";
    else if (!hits.length)
      summary = `No family, gene, annotation or branch has “${query}”. Try a part of the name.`;
    const links = branches.map((at) =>
      link({ branch: study.species.names[at] }, study.species.names[at]),
    );
    fill(
      "families-list",
      links.length > 0 && html("p", { class: "chips" }, "On the species tree: ", links),
      list(query ? `families with ${query}` : "families", summary, columns, hits, 100),
    );
    return "Families";
  };
}
