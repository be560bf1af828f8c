// Finds families by their names, genes and annotations, and branches by their names.

import { loadGenes } from "./data.js";

/** @typedef {import("./data.js").Study} Study */
/** @typedef {{family: number, gene: string, isExact: boolean}} Hit */

/** @param {string} text */
function plain(text) {
  return text.toLowerCase().replaceAll("_", " ");
}

/** @param {Study} study */
async function readAll(study) {
  const genes = await Promise.all(study.families.map((_, family) => loadGenes(study, family)));
  return study.families.map((row, family) => {
    const { names, annotations } = genes[family];
    const own = plain([row[0], ...row.slice(study.firstAnnotation)].join("\n"));
    const ofGenes = plain([...names, ...(annotations ?? []).flat()].join("\n"));
    return { name: plain(`${row[0]}`), own, ofGenes, genes: genes[family] };
  });
}

/** @type {ReturnType<typeof readAll> | undefined} */
let texts;

/**
 * Unpacks every gene's name, once.
 * @param {Study} study
 */
export function prepareSearch(study) {
  texts ??= readAll(study);
  return texts;
}

/**
 * The families that have every word, with those first that have just this name or gene.
 * @param {Study} study
 * @param {string} query
 * @returns {Promise<Hit[]>}
 */
export async function findFamilies(study, query) {
  const whole = plain(query.trim());
  const words = query.trim().split(/\s+/).map(plain);
  const hasAll = (/** @type {string} */ text) => words.every((word) => text.includes(word));
  const hits = (await prepareSearch(study)).flatMap(({ name, own, ofGenes, genes }, family) => {
    if (name === whole) return { family, gene: "", isExact: true };
    if (!words.every((word) => own.includes(word) || ofGenes.includes(word))) return [];
    const isNamed = `\n${ofGenes}\n`.includes(`\n${whole}\n`);
    const exact = isNamed ? genes.names.find((gene) => plain(gene) === whole) : undefined;
    const fits = (/** @type {string} */ gene, /** @type {number} */ at) =>
      hasAll(plain([gene, ...(genes.annotations?.[at] ?? [])].join("\n")));
    const gene = exact ?? (hasAll(name) || !hasAll(ofGenes) ? "" : genes.names.find(fits));
    return { family, gene: gene ?? "", isExact: exact !== undefined };
  });
  return hits.sort((a, b) => Number(b.isExact) - Number(a.isExact));
}

/**
 * @param {Study} study
 * @param {string} query
 */
export function findBranches({ species }, query) {
  const whole = plain(query.trim());
  const found = [...species.names.keys()].filter((branch) =>
    plain(species.names[branch]).includes(whole),
  );
  return found.sort((a, b) => species.names[a].length - species.names[b].length);
}
