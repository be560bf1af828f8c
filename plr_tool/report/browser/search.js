// Finds families by their names, genes and annotations, and branches by their names.

import { loadGenes } from "./data.js";
import { contains, treeOf } from "./tree.js";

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
 * That of "LCA(x,y)", or -1. The name of a species may itself hold a comma.
 * @param {Study["species"]} species
 * @param {string} name
 */
function commonAncestor({ forks, names }, name) {
  const parts = /^\s*LCA\s*\((.*)\)\s*$/i.exec(name)?.[1].split(",") ?? [];
  const leaves = [...names.keys()].filter((branch) => !forks[branch]);
  const leaf = (/** @type {string[]} */ words) => {
    const text = words.join(",").trim();
    const alike = leaves.filter((one) => plain(names[one]) === plain(text));
    return alike.length === 1 ? alike[0] : alike.find((one) => names[one] === text);
  };
  for (let comma = 1; comma < parts.length; comma++) {
    const [one, other] = [leaf(parts.slice(0, comma)), leaf(parts.slice(comma))];
    if (one === undefined || other === undefined) continue;
    const tree = treeOf(forks);
    return forks.findIndex((_, top) => contains(tree, top, one) && contains(tree, top, other));
  }
  return -1;
}

/**
 * A branch by its name in the page or in the tables, or by any two species; -1 if there is none.
 * @param {Study} study
 * @param {string} name
 */
export function branchNamed({ species }, name = "") {
  const lists = [species.names, species.inTables, species.shownAs];
  const places = lists.map((names) => names.indexOf(name));
  return places.find((place) => place >= 0) ?? commonAncestor(species, name);
}

/**
 * The branch that has this very name, and then those whose names hold it.
 * @param {Study} study
 * @param {string} query
 */
export function findBranches(study, query) {
  const { names } = study.species;
  const [whole, named] = [plain(query.trim()), branchNamed(study, query.trim())];
  const found = [...names.keys()].filter(
    (one) => one !== named && plain(names[one]).includes(whole),
  );
  found.sort((a, b) => names[a].length - names[b].length);
  return named < 0 ? found : [named, ...found];
}
