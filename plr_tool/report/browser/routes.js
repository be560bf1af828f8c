// Transfers between sets of branches, summed as from the tables of `plr events`.

import { loadArrivals, loadRoutes } from "./data.js";

/** @typedef {import("./data.js").Study} Study */
/** @typedef {(branch: number) => boolean} Branches */
/** @typedef {{ends: [number, number], values: number[]}} Route */

/**
 * Three decimals, as in the other lists, but a count never becomes 0.
 * @param {number} value
 */
export function rounded(value) {
  return Number(value.toFixed(3)) || Number(value.toPrecision(1));
}

/**
 * The routes that a series has, with the transfers of all families, the busiest first.
 * @param {Study} study
 * @param {number} series
 * @param {Branches} isDonor
 * @param {Branches} isRecipient
 */
export async function routesBetween({ species }, series, isDonor, isRecipient) {
  const { steps, values } = await loadRoutes();
  const size = species.names.length;
  /** @type {Route[]} */
  const routes = [];
  let number = 0;
  steps.forEach((step, at) => {
    number += step;
    const [donor, recipient] = [Math.floor(number / size), number % size];
    if (values[series][at] > 0 && isDonor(donor) && isRecipient(recipient))
      routes.push({ ends: [donor, recipient], values: values.map((own) => own[at]) });
  });
  return routes.sort((a, b) => b.values[series] - a.values[series]);
}

/**
 * The support of all methods, by the rule of pages/study/family.py for a branch's lists.
 * @param {(number | null)[]} rivals
 */
function jointSupport(rivals) {
  const having = rivals.filter((value) => value !== null);
  return having.length
    ? having.reduce((sum, value) => sum + Math.min(value, 1), 0) / having.length
    : null;
}

/**
 * Each family's transfers per sample in each series, summed over these routes.
 * @param {Study} study
 * @param {Branches} isDonor
 * @param {Branches} isRecipient
 */
export async function familiesBetween(study, isDonor, isRecipient) {
  const { samples } = await loadRoutes();
  const size = study.species.names.length;
  const recipients = [...study.species.names.keys()].filter(isRecipient);
  /** @type {number[][]} */
  const sums = [];
  const add = (/** @type {import("./data.js").Arrivals} */ { steps, counts }) => {
    let number = 0;
    steps.forEach((step, row) => {
      number += step;
      if (!isDonor(number % size)) return;
      const own = (sums[Math.floor(number / size)] ??= counts.map(() => 0));
      counts.forEach((column, method) => (own[method] += column[row]));
    });
  };
  await Promise.all(recipients.map((branch) => loadArrivals(branch).then(add)));
  return sums.flatMap((own, family) => {
    const means = own.map((sum, at) => (samples[at][family] ? sum / samples[at][family] : null));
    const joint = study.hasJointSeries ? [jointSupport(means.slice(0, study.rivals))] : [];
    return { family, values: [...joint, ...means].map((value) => value && rounded(value)) };
  });
}
