// What Python put in the page: blocks of compressed JSON, each unpacked when it is first needed.
// pages/study/data.py and pages/study/family.py write them. Trees are arrays in postorder.

import { byId } from "./dom.js";

/** @typedef {string | number | null} Cell */
/**
 * @typedef {object} Species
 * @property {number[]} forks
 * @property {string[]} names On the screen, where an ancestor's number reads "node 14".
 * @property {string[]} shownAs The column of branches.tsv, for what is saved.
 * @property {string[]} inTables Its column `species`.
 * @property {string[]} about
 */
/**
 * @typedef {object} Study
 * @property {Species} species
 * @property {string[]} series The methods, after their mean if there are several.
 * @property {Record<string, number[][]>} totals By kind of count: [series][branch].
 * @property {boolean} hasSupports False if every count is of one tree.
 * @property {boolean} hasJointSeries
 * @property {number} rivals How many methods there are, less the reference, which is the last.
 * @property {string} supportMeaning
 * @property {number} leastSupport Smaller counts are in no list of a branch's families.
 * @property {{name: string, label: string, help: string, shown: boolean}[]} columns
 * @property {Cell[][]} families The rows of families.tsv.
 * @property {number} firstAnnotation The column at which the user's own begin.
 * @property {boolean} annotatesGenes
 * @property {number} familiesPerBlock Of genes.
 */
/**
 * @typedef {object} Genes Those of one family.
 * @property {string[]} names
 * @property {(string[] | null)[]} [annotations]
 */
/**
 * @typedef {object} GeneTree
 * @property {string} name
 * @property {string} about
 * @property {number[]} forks Each node's number of children.
 * @property {number[]} event
 * @property {number[]} species
 * @property {number[]} genes For each leaf, its place among the family's genes.
 * @property {number[]} recipients For each transfer; negative outside the species tree.
 * @property {number[]} moved The nodes whose lineage a transfer moved since their parent.
 * @property {(number | null)[]} supports For each inner node, in hundredths.
 * @property {Record<string, number[]>} marks By kind of count: the number on each branch.
 * @property {[number, number][]} routes
 * @property {Findings[]} findings
 */
/**
 * @typedef {object} Findings
 * @property {string} title
 * @property {string} remark
 * @property {string[]} header
 * @property {[number, ...Cell[]][]} rows Each starts with its node, which the header leaves out.
 */
/** @typedef {{about: string[], trees: GeneTree[]}} Family */
/**
 * @typedef {object} Counts Families with something on a branch.
 * @property {number[]} steps From each family's place in the list to the next's.
 * @property {(number | null)[][]} values [series][family]; null where a method lacks the family.
 */
/**
 * @typedef {object} Routes Every route that a method has.
 * @property {number[]} steps From each route's number, donor × branches + recipient, to the next's.
 * @property {number[][]} values [series][route], over all families.
 * @property {number[][]} samples [method][family]; 0 where a method lacks the family.
 * @property {number} cut A full page lacks the arrivals that are rarer than this per sample.
 */
/**
 * @typedef {object} Arrivals A row for each family and donor of the transfers into one branch.
 * @property {number[]} steps From each row's number, family × branches + donor, to the next's.
 * @property {number[][]} counts [method][row], summed over the family's samples.
 */

export const EXTANT = 0;
export const SPECIATION = 1;
export const DUPLICATION = 2;
export const TRANSFER = 3;

/** @param {string} id */
async function unpacked(id) {
  const text = atob(byId(id).textContent ?? "");
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Response(stream).json();
}

/** @type {Map<string, Promise<any>>} */
const kept = new Map();

/** @param {string} id */
function remembered(id) {
  const block = kept.get(id) ?? unpacked(id);
  kept.set(id, block);
  return block;
}

/** @returns {Promise<Study>} */
export function loadStudy() {
  return remembered("data-study");
}

/**
 * Null if the page had no room for the family.
 * @param {number} family
 * @returns {Promise<Family | null>}
 */
export async function loadFamily(family) {
  const id = `data-family-${family}`;
  return document.getElementById(id) && unpacked(id);
}

/**
 * @param {Study} study
 * @param {number} family
 * @returns {Promise<Genes>}
 */
export async function loadGenes(study, family) {
  const block = await remembered(`data-genes-${Math.floor(family / study.familiesPerBlock)}`);
  return block[family % study.familiesPerBlock];
}

/**
 * @param {number} branch
 * @returns {Promise<Record<string, Counts>>}
 */
export function loadBranch(branch) {
  return unpacked(`data-branch-${branch}`);
}

/** @returns {Promise<Routes>} */
export function loadRoutes() {
  return remembered("data-routes");
}

/**
 * @param {number} branch
 * @returns {Promise<Arrivals>}
 */
export function loadArrivals(branch) {
  return unpacked(`data-arrivals-${branch}`);
}

/** @param {Counts | undefined} counts */
export function countRows(counts) {
  let family = 0;
  return (counts?.steps ?? []).map((step, row) => {
    family += step;
    return { family, values: counts?.values.map((column) => column[row]) ?? [] };
  });
}
