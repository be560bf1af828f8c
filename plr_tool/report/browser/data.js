// What Python put in the page: blocks of compressed JSON, each unpacked when it is first needed.
// pages/study/data.py and pages/study/family.py write them. Trees are arrays in postorder.

import { byId } from "./dom.js";

/** @typedef {string | number | null} Cell */
/**
 * @typedef {object} Study
 * @property {{forks: number[], names: string[], aliases: string[][], about: string[]}} species
 * @property {string[]} series The methods, after their mean if there are several.
 * @property {Record<string, number[][]>} totals By kind of count: [series][branch].
 * @property {boolean} hasSupports False if every count is of one tree.
 * @property {boolean} hasJointSeries
 * @property {string} supportMeaning
 * @property {number} leastSupport Smaller counts are in no list.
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
 * @typedef {object} Counts Families with something on a branch or a route.
 * @property {number[]} steps From each family's place in the list to the next's.
 * @property {(number | null)[][]} values [series][family]; null where a method lacks the family.
 */
/**
 * @typedef {object} Routes Those that end on one branch, and those that start there.
 * @property {[number, ...number[]][]} from The donor, and the total of each series.
 * @property {[number, ...number[]][]} to
 * @property {Record<number, Counts>} families By donor.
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

/**
 * @param {number} branch
 * @returns {Promise<Routes>}
 */
export function loadRoutes(branch) {
  return unpacked(`data-routes-${branch}`);
}

/** @param {Counts | undefined} counts */
export function countRows(counts) {
  let family = 0;
  return (counts?.steps ?? []).map((step, row) => {
    family += step;
    return { family, values: counts?.values.map((column) => column[row]) ?? [] };
  });
}

/**
 * A branch by its name in the page or in the tables; -1 if there is none.
 * @param {Study} study
 * @param {string | undefined} name
 */
export function branchNamed({ species }, name) {
  const places = [species.names, ...species.aliases].map((names) => names.indexOf(name ?? ""));
  return places.find((place) => place >= 0) ?? -1;
}
